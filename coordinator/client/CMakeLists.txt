nashd_library(nashd_client SOURCES client.cc USES nashd_net)
