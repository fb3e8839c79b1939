find_package(GTest REQUIRED)
include(GoogleTest)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

nashd_library(nashd_test_support
  SOURCES support/games.cc support/random_game.cc
  USES nashd_file nashd_seek)

nashd_program(unit_tests
  SOURCES unit/cost/formula_test.cc unit/game/game_test.cc
          unit/seek/best_reply_test.cc unit/seek/paper_test.cc
          unit/seek/stopping_test.cc
  USES nashd_test_support nashd_cost GTest::gmock_main)
gtest_discover_tests(unit_tests)
