"""Prints what gRPC's own services say of a daemon, and watches its health to the end. usage: HOST:PORT"""

import sys

import grpc
import health_pb2
import health_pb2_grpc
import reflection_pb2
import reflection_pb2_grpc
from client import dial
from google.protobuf.descriptor_pb2 import FileDescriptorProto

channel = dial(sys.argv[1], None)


def reflect(**request):
    stub = reflection_pb2_grpc.ServerReflectionStub(channel)
    return list(stub.ServerReflectionInfo(iter([reflection_pb2.ServerReflectionRequest(**request)])))[0]


calls = []
for listed in reflect(list_services="").list_services_response.service:
    if listed.name.startswith("covey."):
        files = reflect(file_containing_symbol=listed.name).file_descriptor_response.file_descriptor_proto
        (service,) = FileDescriptorProto.FromString(files[0]).service
        calls += [f"{listed.name}/{method.name}" for method in service.method]
print(*calls)

health = health_pb2_grpc.HealthStub(channel)
name_of = health_pb2.HealthCheckResponse.ServingStatus.Name
print("check", name_of(health.Check(health_pb2.HealthCheckRequest()).status))
try:
    for reply in health.Watch(health_pb2.HealthCheckRequest()):
        print("watch", name_of(reply.status), flush=True)
except grpc.RpcError as error:
    print("ended", error.code().name)
