nashd_library(nashd_http
  SOURCES http_server.cc metrics.cc
  USES nashd_game)
target_link_libraries(nashd_http PRIVATE PkgConfig::httplib PkgConfig::prometheus)
