set(out ${CMAKE_CURRENT_BINARY_DIR})

# Adds the C++ for ROOT/NAME.proto to `message_sources` and, with SERVICE, its
# stubs to `service_sources`.
function(generate root name)
  cmake_parse_arguments(PARSE_ARGV 2 arg "SERVICE" "" "")
  set(outputs ${out}/${name}.pb.cc ${out}/${name}.pb.h)
  set(message_sources ${message_sources} ${out}/${name}.pb.cc PARENT_SCOPE)
  if(arg_SERVICE)
    list(APPEND outputs ${out}/${name}.grpc.pb.cc ${out}/${name}.grpc.pb.h)
    set(service_sources ${service_sources} ${out}/${name}.grpc.pb.cc PARENT_SCOPE)
    set(plugin --grpc_out=${out} --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN})
  endif()
  add_custom_command(OUTPUT ${outputs}
    COMMAND protobuf::protoc -I ${root} --cpp_out=${out} ${plugin} ${root}/${name}.proto
    DEPENDS ${root}/${name}.proto)
endfunction()

set(here ${CMAKE_CURRENT_SOURCE_DIR})
generate(${here} nashd/v1/game)
generate(${here} nashd/v1/peer SERVICE)
generate(${here} nashd/v1/agent SERVICE)
generate(${here} nashd/v1/coordinator SERVICE)
generate(${here} nashd/v1/cost SERVICE)
generate(${here} nashd/local/journal)
generate(${here} nashd/local/setup)
generate(${GRPC_PROTO_DIR} grpc/health/v1/health SERVICE)

add_custom_target(generated DEPENDS ${message_sources} ${service_sources})

add_library(nashd_messages STATIC ${message_sources})
add_dependencies(nashd_messages generated)
target_include_directories(nashd_messages SYSTEM PUBLIC ${out})
target_link_libraries(nashd_messages PUBLIC protobuf::libprotobuf)

add_library(nashd_services STATIC EXCLUDE_FROM_ALL ${service_sources})
set_target_properties(nashd_services PROPERTIES UNITY_BUILD ON)
target_link_libraries(nashd_services PUBLIC nashd_messages PkgConfig::grpc)
