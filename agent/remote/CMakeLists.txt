nashd_library(nashd_remote
  SOURCES grpc_backend.cc http_backend.cc http_post.cc
  USES nashd_cost nashd_net)
target_link_libraries(nashd_remote PRIVATE PkgConfig::curl)
