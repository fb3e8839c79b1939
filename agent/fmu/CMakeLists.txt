nashd_library(nashd_fmu
  SOURCES archive.cc description.cc host_pool.cc
  USES nashd_base nlohmann_json::nlohmann_json)
target_link_libraries(nashd_fmu PRIVATE PkgConfig::zip PkgConfig::pugixml)

# Models bring their own libraries, so this one links as few as it can.
nashd_program(nashd-fmu
  SOURCES host_main.cc instance.cc library.cc
  USES nashd_base nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
