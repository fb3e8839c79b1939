nashd_library(nashd_net
  SOURCES agent_service.cc channel.cc coordinator_service.cc lookup.cc loop.cc
          security.cc server.cc stand_in.cc
  USES nashd_game nashd_program nashd_services OpenSSL::Crypto
       ${GRPC_REFLECTION})
