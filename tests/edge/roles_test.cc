// Every call of every service in proto/, from every kind of caller. The caller is a bare gRPC client, which checks
// nothing of its own certificate.
#include <grpcpp/grpcpp.h>

#include "agent/drivers/driver_guard.h"
#include "covey/v1/operator.pb.h"
#include "covey/v1/robot.grpc.pb.h"
#include "tests/edge/served_site.h"

namespace covey {
namespace {

using google::protobuf::MethodDescriptor;

std::vector<const MethodDescriptor*> AllMethods() {
  std::vector<const MethodDescriptor*> methods;
  for (const auto& entry : std::filesystem::directory_iterator("proto/covey/v1")) {
    const std::string name = "covey/v1/" + entry.path().filename().string();
    const auto* const file = google::protobuf::DescriptorPool::generated_pool()->FindFileByName(name);
    if (file == nullptr) throw std::runtime_error(name + " is not linked into this test");
    for (int i = 0; i < file->service_count(); ++i) {
      for (int j = 0; j < file->service(i)->method_count(); ++j) methods.push_back(file->service(i)->method(j));
    }
  }
  return methods;
}

// A call that is not named here must be for operators only.
std::set<Role> RolesFor(const MethodDescriptor& method) {
  const std::set<std::string> reading{"ListMissions", "GetMission", "WatchMission", "StreamEvents",
                                      "ListRobots",   "ListMaps",   "ExportMap",    "GetSavedMap",
                                      "ListCommands", "GetScene",   "GetReport"};
  if (method.service()->name() == "FleetService") return {Role::kRobot};
  if (method.service()->name() == "RobotService") return {Role::kDriver};
  return reading.contains(method.name()) ? std::set{Role::kViewer, Role::kOperator} : std::set{Role::kOperator};
}

class IdleRobot final : public v1::RobotService::Service {
  grpc::Status Drive(grpc::ServerContext* /*context*/,
                     grpc::ServerReaderWriter<v1::DriveResponse, v1::DriveRequest>* stream) override {
    for (v1::DriveRequest request; stream->Read(&request);) stream->Write({});
    return grpc::Status::OK;
  }
};

class Roles : public ServedSite {
 protected:
  Roles() { Serve(IssueLive(Role::kServer, "main")); }

  std::shared_ptr<grpc::ChannelCredentials> Showing(const Tls& tls) const {
    grpc::SslCredentialsOptions options{.pem_root_certs = authority_.trust().authority.pem};
    if (tls) options.pem_private_key = tls->files()->key_pem;
    if (tls) options.pem_cert_chain = tls->files()->own.pem;
    return grpc::SslCredentials(options);
  }

  // With one empty request.
  grpc::Status Call(const MethodDescriptor& method, const std::shared_ptr<grpc::ChannelCredentials>& credentials) {
    const bool is_agent = method.service()->name() == "RobotService";
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    if (is_agent) arguments.SetSslTargetNameOverride("robot1.robot.covey.invalid");
    const auto channel =
        grpc::CreateCustomChannel((is_agent ? agent_ : listener_)->address().ToString(), credentials, arguments);
    const std::string path = "/" + method.service()->full_name() + "/" + method.name();
    using Empty = v1::ListRobotsRequest;
    grpc::ClientContext context;
    const std::unique_ptr<grpc::ClientReaderWriter<Empty, Empty>> call(
        grpc::internal::ClientReaderWriterFactory<Empty, Empty>::Create(
            channel.get(), {path.c_str(), grpc::internal::RpcMethod::BIDI_STREAMING}, &context));
    call->WriteLast({}, {});
    for (Empty reply; call->Read(&reply);) {
    }
    return call->Finish();
  }

  void ExpectAllRefused(const std::shared_ptr<grpc::ChannelCredentials>& credentials, grpc::StatusCode code,
                        const std::string& cause = "") {
    for (const MethodDescriptor* method : AllMethods()) {
      const grpc::Status status = Call(*method, credentials);
      EXPECT_EQ(status.error_code(), code) << method->name() << ": " << status.error_message();
      EXPECT_THAT(status.error_message(), HasSubstr(cause)) << method->name();
    }
  }

  static constexpr std::array kCallers{Role::kRobot, Role::kDriver, Role::kOperator, Role::kViewer};
  Tls robot_ = IssueLive(Role::kRobot, "robot1");
  std::unique_ptr<Listener> agent_ =
      Must(Listener::Start({}, {GuardRobotService(std::make_shared<IdleRobot>(), robot_)}, kMaxFrameBytes, robot_));
};

TEST_F(Roles, EachCallIsOpenToItsRolesAndToNoOther) {
  ASSERT_GE(AllMethods().size(), 25U);
  for (const Role role : kCallers) {
    const auto credentials = Showing(role == Role::kRobot ? robot_ : Issue(role, "robot1"));
    for (const MethodDescriptor* method : AllMethods()) {
      const grpc::Status status = Call(*method, credentials);
      SCOPED_TRACE(method->name() + " as " + Holder{role}.role_name() + ": " + status.error_message());
      if (RolesFor(*method).contains(role)) {
        EXPECT_THAT(status.error_code(),
                    testing::AnyOf(grpc::OK, grpc::INVALID_ARGUMENT, grpc::NOT_FOUND, grpc::FAILED_PRECONDITION));
      } else {
        EXPECT_EQ(status.error_code(), grpc::PERMISSION_DENIED);
      }
    }
  }
}

// A handshake that is refused shows as UNAVAILABLE.
TEST_F(Roles, NoCallIsOpenWithoutACertificateOrWithAServers) {
  ExpectAllRefused(grpc::InsecureChannelCredentials(), grpc::UNAVAILABLE);
  ExpectAllRefused(Showing(nullptr), grpc::UNAVAILABLE);
  ExpectAllRefused(Showing(tls_), grpc::UNAVAILABLE);
}

TEST_F(Roles, NoCallIsOpenToAForeignCertificate) {
  for (const Role role : kCallers) ExpectAllRefused(Showing(IssueForeign(role, "robot1")), grpc::UNAVAILABLE);
}

TEST_F(Roles, NoCallIsOpenToAnExpiredCertificate) {
  for (const Role role : kCallers) {
    ExpectAllRefused(Showing(Issue(role, role == Role::kDriver ? "robot1" : "late", -60)), grpc::UNAVAILABLE);
  }
}

TEST_F(Roles, NoCallIsOpenToARevokedCertificate) {
  for (const Role role : kCallers) {
    const Tls gone = Issue(role, role == Role::kDriver ? "robot1" : "gone");
    Must(authority_.Revoke(gone->files()->own.holder));
    tls_->Refresh();
    robot_->Refresh();
    ExpectAllRefused(Showing(gone), grpc::UNAUTHENTICATED, "is revoked");
  }
}

TEST_F(Roles, ARobotActsOnlyAsItself) {
  EXPECT_THAT(ErrorOf(Link("robot2", 1, robot_)), HasSubstr("robot/robot1 may act only as itself, not as robot2"));
  EXPECT_TRUE(site_->Robots().empty());
  EXPECT_EQ(ErrorOf(Link("robot1", 1, robot_)), "OK");
}

TEST_F(Roles, ADriverDrivesOnlyItsOwnRobotAndOnlyUntilItIsRevoked) {
  const Tls other = Issue(Role::kDriver, "robot2");
  const MethodDescriptor& drive = *v1::DriveRequest::descriptor()->file()->service(0)->method(0);
  EXPECT_THAT(Call(drive, Showing(other)).error_message(), HasSubstr("driver/robot2 may not drive robot1"));
  EXPECT_THAT(ErrorOf(DialPeer(Role::kRobot, agent_->address(), other)), HasSubstr("not of robot/robot2"));

  const DialledPeer agent = Must(DialPeer(Role::kRobot, agent_->address(), Issue(Role::kDriver, "robot1")));
  grpc::ClientContext context;
  const auto call = v1::RobotService::NewStub(agent.channel)->Drive(&context);
  v1::DriveResponse response;
  ASSERT_TRUE(call->Write({}) && call->Read(&response));
  Must(authority_.Revoke({Role::kDriver, "robot1"}));
  EXPECT_FALSE(call->Read(&response));
  EXPECT_FALSE(call->Finish().ok());
}

}  // namespace
}  // namespace covey
