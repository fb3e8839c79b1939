nashd_library(nashd_program
  SOURCES command_line.cc log.cc memory.cc
  USES nashd_base)
target_link_libraries(nashd_program PRIVATE CLI11::CLI11 spdlog::spdlog)
target_compile_definitions(nashd_program PRIVATE NASHD_VERSION="${PROJECT_VERSION}")
