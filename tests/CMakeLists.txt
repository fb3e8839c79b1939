find_package(GTest REQUIRED)
include(GoogleTest)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

nashd_library(nashd_test_support
  SOURCES simulation/cluster.cc simulation/street.cc
          support/awkward_game.cc support/brute_force.cc
          support/games.cc support/random_crowd.cc support/random_game.cc
          support/tariff_game.cc support/tied_game.cc
  USES nashd_cost nashd_file nashd_node nashd_roster)

nashd_program(unit_tests
  SOURCES simulation/fault_test.cc
          unit/clearing/clearing_test.cc unit/clearing/working_set_test.cc
          unit/compat/conversation_test.cc unit/compat/drift_test.cc
          unit/consensus/paper_test.cc
          unit/convex/iterate_test.cc unit/convex/sparse_system_test.cc
          unit/cost/constraints_test.cc
          unit/cost/formula_test.cc
          unit/file/table_test.cc unit/file/table_times_test.cc
          unit/formula/lifting_test.cc unit/formula/packing_test.cc
          unit/game/game_test.cc
          unit/game/limits_test.cc
          unit/game/lineup_test.cc
          unit/journal/journal_test.cc
          unit/node/node_test.cc
          unit/node/plant_test.cc
          unit/numeric/frame_test.cc
          unit/numeric/low_rank_system_test.cc
          unit/numeric/quadratic_program_test.cc
          unit/reply/best_reply_test.cc
          unit/reply/crowd_test.cc
          unit/reply/curved_peak_test.cc
          unit/reply/equality_test.cc
          unit/reply/flat_tariff_test.cc
          unit/reply/near_tie_test.cc
          unit/reply/parts_test.cc
          unit/reply/schedule_test.cc
          unit/reply/soft_limit_test.cc
          unit/reply/tariff_test.cc
          unit/reply/tied_test.cc
          unit/reply/vector_test.cc
          unit/roster/roster_test.cc
          unit/seek/protocol_test.cc
          unit/seek/stopping_test.cc
          unit/source/bundle_test.cc
          unit/source/carry_over_test.cc
          unit/source/cost_model_test.cc
          unit/source/cut_source_test.cc
          unit/verify/penalty_rim_test.cc
          unit/verify/reason_test.cc
          unit/verify/search_lines_test.cc
          unit/verify/verdict_test.cc
  USES nashd_test_support GTest::gmock_main)
set_source_files_properties(unit/compat/conversation_test.cc PROPERTIES
  COMPILE_DEFINITIONS RECORDED="${CMAKE_CURRENT_SOURCE_DIR}/unit/compat/recorded/")
gtest_discover_tests(unit_tests)

# Without the fuzzer's main they are still compiled, and so linted.
foreach(fuzzer formula_fuzzer game_file_fuzzer journal_fuzzer peer_fuzzer table_fuzzer)
  if(NASHD_SANITIZE)
    nashd_program(${fuzzer} SOURCES fuzz/${fuzzer}.cc USES nashd_test_support)
    target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  else()
    nashd_library(${fuzzer} SOURCES fuzz/${fuzzer}.cc USES nashd_test_support)
  endif()
endforeach()

if(NOT NASHD_SANITIZE)
  nashd_program(bare_ring
    SOURCES benchmarks/bare_ring.cc
    USES nashd_base nashd_services absl::synchronization)
  nashd_program(formula_speed SOURCES benchmarks/formula_speed.cc USES nashd_test_support)
  nashd_program(traffic SOURCES benchmarks/traffic.cc USES nashd_test_support)
endif()
