// What the daemons say of their health, and to whom.
#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/support/sync_stream.h>

#include <thread>

#include "agent/drivers/agent_metrics.h"
#include "agent/uplink/uplink.h"
#include "server/api/metrics.h"
#include "tests/edge/served_site.h"
#include "tests/support/full_disk.h"

namespace covey {
namespace {

// On the wire, these are the messages of grpc.health.v1.
using HealthQuestion = google::protobuf::StringValue;
using HealthAnswer = google::protobuf::Int32Value;

class Health : public ServedSite {
 protected:
  static constexpr int kServing = 1;
  static constexpr int kNotServing = 2;
  static constexpr const char* kCheck = "/grpc.health.v1.Health/Check";
  static constexpr const char* kWatch = "/grpc.health.v1.Health/Watch";
  static constexpr const char* kReflect = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";

  // Without `shown`, it has no certificate. It hangs up after the first answer.
  absl::StatusOr<int> Call(const char* path, const Tls& shown = {}) const {
    grpc::SslCredentialsOptions options;
    if (tls_) options.pem_root_certs = tls_->files()->trust.authority.pem;
    if (shown) options.pem_private_key = shown->files()->key_pem;
    if (shown) options.pem_cert_chain = shown->files()->own.pem;
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    const auto channel =
        grpc::CreateCustomChannel(listener_->address().ToString(),
                                  tls_ ? grpc::SslCredentials(options) : grpc::InsecureChannelCredentials(), arguments);
    grpc::ClientContext context;
    const std::unique_ptr<grpc::ClientReaderWriter<HealthQuestion, HealthAnswer>> call(
        grpc::internal::ClientReaderWriterFactory<HealthQuestion, HealthAnswer>::Create(
            channel.get(), {path, grpc::internal::RpcMethod::BIDI_STREAMING}, &context));
    call->WriteLast({}, {});
    HealthAnswer answer;
    if (!call->Read(&answer)) return FromGrpc(call->Finish());
    context.TryCancel();
    call->Finish();
    return answer.value();
  }

  // The value on the line of a page that begins with `series`.
  static double ValueOf(const std::string& page, const std::string& series) {
    const size_t line = page.find('\n' + series);
    return line == std::string::npos ? -1 : std::stod(page.substr(page.find(' ', line)));
  }
};

TEST_F(Health, IsNotServingWhileTheDatabaseCannotBeWritten) {
  Serve(nullptr);
  const std::jthread reporter([&](const std::stop_token& stop) {
    listener_->ReportHealth([&] { return site_->store().health().ok(); }, stop);
  });
  EXPECT_EQ(Must(Call(kCheck)), kServing);
  {
    const FullDisk full;
    site_->Record({.kind = "note"});
    EXPECT_TRUE(Eventually([&] { return Must(Call(kCheck)) == kNotServing; }));
  }
  EXPECT_TRUE(Eventually([&] { return Must(Call(kWatch)) == kServing; }));
}

TEST_F(Health, AndReflectionNeedACertificateThatHolds) {
  Serve(IssueLive(Role::kServer, "main"));
  const Tls viewer = Issue(Role::kViewer, "bob");
  const Tls expired = Issue(Role::kViewer, "late", -60);
  const Tls foreign = IssueForeign(Role::kViewer, "bob");
  const Tls revoked = Issue(Role::kViewer, "gone");
  Must(authority_.Revoke(revoked->files()->own.holder));
  tls_->Refresh();
  for (const char* path : {kCheck, kWatch, kReflect}) {
    SCOPED_TRACE(path);
    EXPECT_EQ(ErrorOf(Call(path, viewer)), "OK");
    EXPECT_THAT(ErrorOf(Call(path, revoked)), HasSubstr("is revoked"));
    for (const Tls& shown : {Tls(), expired, foreign}) EXPECT_TRUE(absl::IsUnavailable(Call(path, shown).status()));
  }
}

TEST_F(Health, AnOutboxShowsItsKeyframesOfEveryBootUntilTheServerHasThem) {
  Serve(nullptr);
  const OutboxChanges earlier{.keyframes = {SampleKeyframe(1), SampleKeyframe(2)}};
  ASSERT_EQ(ErrorOf(Must(Outbox::Open(folder_ / "state", SampleHello("robot1", 1))).Commit(earlier)), "OK");
  ServerLink namesake = Must(Link("robot1"));  // It keeps the uplink out.

  AgentMetrics metrics("robot1");
  Uplink uplink(Must(Outbox::Open(folder_ / "state", SampleHello("robot1", 2))), listener_->address());
  const std::shared_ptr<void> followed = metrics.Follow(uplink);
  const auto shows = [&](const char* series, double value) {
    return Eventually([&] { return ValueOf(metrics.Scrape(), series) == value; });
  };
  {
    const FullDisk full;
    uplink.Send({.time_s = 1, .last_keyframe = 1}, SampleKeyframe(1));
    EXPECT_TRUE(shows("covey_agent_outbox_writable", 0));
    EXPECT_FALSE(metrics.health().ok());
    EXPECT_TRUE(shows("covey_agent_outbox_keyframes", 3));
    EXPECT_TRUE(shows("covey_agent_linked", 0));
  }
  namesake.Break();
  AwaitEnd(namesake).IgnoreError();
  EXPECT_TRUE(shows("covey_agent_outbox_keyframes", 0));
  EXPECT_TRUE(shows("covey_agent_linked", 1));
  EXPECT_EQ(ErrorOf(metrics.health()), "OK");
}

TEST_F(Health, ALinkAgesUntilTheRobotIsHeard) {
  Serve(nullptr);
  Metrics metrics;
  metrics.Follow(gate_);
  const auto value_of = [&](const char* series) { return ValueOf(metrics.Scrape(*site_), series); };
  ServerLink link = Must(Link("robot1"));
  ASSERT_TRUE(Eventually([&] { return value_of("covey_robot_link_age_seconds") > 0.5; }));
  EXPECT_EQ(value_of(R"(covey_robot_state{robot="robot1",state="idle"})"), 1);
  double time_s = 0;
  EXPECT_TRUE(Eventually([&] {
    link.Write({}, RobotStatus{.time_s = time_s += 0.01});
    return value_of("covey_robot_link_age_seconds") < 0.5;
  }));
  HangUp(std::move(link));
  EXPECT_EQ(value_of(R"(covey_robot_state{robot="robot1",state="offline"})"), 1);
  EXPECT_EQ(value_of(R"(covey_robot_state{robot="robot1",state="idle"})"), 0);
}

}  // namespace
}  // namespace covey
