cmake_minimum_required(VERSION 3.25)
project(nashd VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Nash equilibria from cost measurements, one daemon per player")

option(NASHD_TESTS "Build the tests and benchmarks" ON)
option(NASHD_SANITIZE "Build only the gRPC-free code, with clang's sanitizers and fuzzer" OFF)
option(NASHD_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)

add_subdirectory(proto)
add_subdirectory(agent)
add_subdirectory(coordinator/roster)
if(NOT NASHD_SANITIZE)
  add_subdirectory(coordinator)
  add_custom_target(programs DEPENDS nashd nashd-fmu nashd-coordinator nashctl)
  include(cmake/install.cmake)
endif()
if(NASHD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
