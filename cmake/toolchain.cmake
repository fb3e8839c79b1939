set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

find_program(CCACHE ccache)
if(CCACHE)
  # With relative paths, every checkout shares one cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()

# Fused multiply-adds would make results depend on the processor.
add_compile_options(-ffp-contract=off -fstack-protector-strong)
add_link_options(LINKER:--as-needed)

if(NASHD_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only -DNDEBUG -D_GLIBCXX_ASSERTIONS")
  # clang 14 cannot assemble a coroutine with the check of function types.
  set(sanitizers -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize=function
                 -fno-sanitize-recover=all)
endif()

add_library(nashd_options INTERFACE)
target_compile_options(nashd_options INTERFACE ${sanitizers})
target_link_options(nashd_options INTERFACE ${sanitizers})
target_include_directories(nashd_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(nashd_options INTERFACE
  -Wall -Wextra -Wshadow -Wno-sign-compare -Wno-missing-field-initializers
  $<$<BOOL:${NASHD_WERROR}>:-Werror>
  # GCC 12 raises these falsely on std::string and std::optional.
  "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-maybe-uninitialized>")

# nashd_library(NAME SOURCES file... [USES target...])
function(nashd_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  add_library(${name} STATIC ${arg_SOURCES})
  target_link_libraries(${name} PUBLIC nashd_options ${arg_USES})
endfunction()

# nashd_program(NAME SOURCES file... [USES target...])
function(nashd_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE nashd_options ${arg_USES})
endfunction()
