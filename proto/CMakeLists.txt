# `proto` is the messages and `proto_grpc` the services. Include them as "covey/v1/NAME.pb.h".
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
file(GLOB protos CONFIGURE_DEPENDS covey/v1/*.proto)
foreach(proto IN LISTS protos)
  cmake_path(GET proto STEM name)
  list(APPEND messages ${generated}/covey/v1/${name}.pb.cc ${generated}/covey/v1/${name}.pb.h)
  if(NOT name MATCHES "^(map|library)$")
    list(APPEND services ${generated}/covey/v1/${name}.grpc.pb.cc ${generated}/covey/v1/${name}.grpc.pb.h)
  endif()
endforeach()

add_custom_command(
  OUTPUT ${messages} ${services}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${generated} --grpc_out=${generated}
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> ${protos}
  DEPENDS ${protos})

add_library(proto STATIC ${messages})
target_include_directories(proto SYSTEM PUBLIC ${generated})
target_link_libraries(proto PUBLIC protobuf::libprotobuf)

add_library(proto_grpc STATIC ${services})
set_target_properties(proto proto_grpc PROPERTIES UNITY_BUILD OFF)
target_link_libraries(proto_grpc PUBLIC proto gRPC::grpc++)
# Most of a stub is templates for calling styles that covey does not use, and optimising them doubles its build time.
target_compile_options(proto_grpc PRIVATE -O0)
