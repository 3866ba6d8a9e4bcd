#include <absl/strings/str_cat.h>

#include "server/api/metrics.h"
#include "tests/edge/served_site.h"

namespace covey {
namespace {

class OverTls : public ServedSite {
 protected:
  OverTls() { Serve(IssueLive(Role::kServer, "main")); }

  Tls alice_ = IssueLive(Role::kOperator, "alice");
};

TEST_F(OverTls, ACallerIsToldWhatIsWrong) {
  EXPECT_THAT(ErrorOf(Connect()), HasSubstr("needs TLS; give --tls"));
  EXPECT_THAT(ErrorOf(Connect(IssueForeign(Role::kOperator, "eve"))), HasSubstr("server/main is foreign"));
  EXPECT_THAT(ErrorOf(Connect(Issue(Role::kOperator, "late", -60))), HasSubstr("operator/late expired at"));
  Serve(Issue(Role::kServer, "late", -60));
  EXPECT_THAT(ErrorOf(Connect(alice_)), HasSubstr("server/late expired at"));
  Serve(nullptr);
  EXPECT_THAT(ErrorOf(Connect(alice_)), HasSubstr("does not speak TLS"));
  const Address address = listener_->address();
  listener_.reset();
  EXPECT_THAT(ErrorOf(OperatorClient::Connect(address, alice_)), HasSubstr("cannot reach covey-server"));
}

TEST_F(OverTls, AServerMustHaveTheHostThatWasDialled) {
  const auto elsewhere = Must(Listener::Start({.host = "127.0.0.2"}, {MakeFleetService(*site_)}, 1024, tls_));
  EXPECT_THAT(ErrorOf(OperatorClient::Connect(elsewhere->address(), alice_)),
              HasSubstr("is not for the host 127.0.0.2 but for localhost"));
}

TEST_F(OverTls, NoOtherRoleCanPoseAsTheServer) {
  for (const Role role : {Role::kRobot, Role::kDriver, Role::kOperator, Role::kViewer}) {
    Serve(Issue(role, "localhost"));
    EXPECT_THAT(ErrorOf(Connect(alice_)), HasSubstr("/localhost, not of a server"));
    EXPECT_EQ(gate_->refusals(), 0U);
  }
}

TEST_F(OverTls, TheServerTakesARenewalWithNoRestartAndKeepsItsLinks) {
  ServerLink link = Must(Link("robot1", 1, Issue(Role::kRobot, "robot1")));
  const Certificate renewed = Must(authority_.Renew({Role::kServer, "main"}, {}, 5 * kDayS));
  const auto shown = [&] { return Must(DialPeer(Role::kServer, listener_->address(), alice_)).certificate.serial; };
  EXPECT_TRUE(Eventually([&] { return shown() == renewed.serial; }));
  EXPECT_TRUE(Must(Must(Connect(alice_)).Robots()).at(0).connected);

  folder_.Write("pki/server/main/certificate.pem", "-----BEGIN CERT");
  tls_->Refresh();
  EXPECT_EQ(shown(), renewed.serial);
  Metrics metrics;
  metrics.Follow(gate_);
  const std::string page = metrics.Scrape(*site_);
  EXPECT_THAT(page, HasSubstr("covey_tls_files_ok 0"));
  EXPECT_THAT(page, HasSubstr(absl::StrCat(R"({name="main",role="server"} )", renewed.valid_until)));
  EXPECT_THAT(page, HasSubstr(R"(covey_certificate_expiry_timestamp_seconds{name="depot",role="authority"})"));
  EXPECT_THAT(page, HasSubstr(R"(covey_certificate_expiry_timestamp_seconds{name="robot1",role="robot"})"));
}

TEST_F(OverTls, RevocationEndsALinkAndAWatchThatAreOpen) {
  const Tls robot = Issue(Role::kRobot, "robot1");
  ServerLink link = Must(Link("robot1", 1, robot));
  const OperatorClient viewer = Must(Connect(Issue(Role::kViewer, "bob")));
  const MissionId id = Must(site_->Submit({})).id;
  std::once_flag once;
  const auto revoke = [&](const Mission& /*mission*/) {
    std::call_once(once, [&] { Must(authority_.Revoke({Role::kViewer, "bob"})); });
  };
  EXPECT_FALSE(viewer.Watch(id, revoke, {}).ok());
  EXPECT_THAT(ErrorOf(viewer.Robots()), HasSubstr("viewer/bob is revoked"));
  EXPECT_TRUE(site_->Robots().at(0).connected);

  Must(authority_.Revoke({Role::kRobot, "robot1"}));
  EXPECT_FALSE(AwaitEnd(link).ok());
  EXPECT_THAT(ErrorOf(Link("robot1", 1, robot)), HasSubstr("robot/robot1 is revoked"));
}

TEST_F(OverTls, ExpiryEndsALinkAndARenewalRestoresIt) {
  const Holder holder{Role::kRobot, "robot1"};
  Must(authority_.Issue(holder, {}, 4));
  const Tls robot = Must(Credentials::Open(authority_.FolderOf(holder)));
  // On a machine so slow that the certificate ends first, the link is refused instead.
  if (absl::StatusOr<ServerLink> link = Link("robot1", 1, robot); link.ok()) AwaitEnd(*link).IgnoreError();
  EXPECT_THAT(ErrorOf(Link("robot1", 1, robot)), HasSubstr("expired at"));
  Must(authority_.Renew(holder, {}, kDayS));
  EXPECT_TRUE(Eventually([&] { return Link("robot1", 1, robot).ok(); }));
}

TEST_F(OverTls, ARobotLeavesAServerThatIsRevoked) {
  ServerLink link = Must(Link("robot1", 1, IssueLive(Role::kRobot, "robot1")));
  Must(authority_.Revoke({Role::kServer, "main"}));
  EXPECT_THAT(ErrorOf(AwaitEnd(link)), HasSubstr("server/main is revoked"));
}

TEST_F(OverTls, CommandsAreRecordedWithWhoGaveThemAndDrivingOnceASpell) {
  ServerLink link = Must(Link("robot1", 1, Issue(Role::kRobot, "robot1")));
  link.Write({}, RobotStatus{.time_s = 1});
  const OperatorClient alice = Must(Connect(alice_));
  const OperatorClient bob = Must(Connect(Issue(Role::kViewer, "bob")));
  ASSERT_TRUE(Eventually([&] { return site_->Drive("robot1", {}).ok(); }));
  for (int i = 0; i < 20; ++i) Must(alice.Drive("robot1", {.vx = 0.5}));
  Must(alice.SetStopped({}, true));
  EXPECT_FALSE(bob.SetStopped({"robot1"}, false).ok());
  EXPECT_FALSE(alice.ClearOctree("x} -> ok\n").ok());
  Must(bob.Robots());

  const std::vector<CommandRecord> records = Must(bob.Commands(0));
  ASSERT_EQ(records.size(), 4U);
  EXPECT_EQ(records[0].call, "DriveRobot");
  EXPECT_EQ(std::tie(records[1].who, records[1].call, records[1].request, records[1].error),
            std::tuple("operator/alice", "StopRobots", "all: true", ""));
  EXPECT_THAT(records[1].peer, HasSubstr("127.0.0.1"));
  EXPECT_EQ(records[2].who, "viewer/bob");
  EXPECT_THAT(records[2].error, HasSubstr("may not call ReleaseRobots"));
  EXPECT_THAT(records[3].error, testing::StartsWith("request"));
  EXPECT_EQ(Must(bob.Commands(records[2].id)).size(), 1U);
}

TEST_F(OverTls, AFloodOfRefusalsNeitherFillsTheRecordNorHidesAnothers) {
  const OperatorClient bob = Must(Connect(Issue(Role::kViewer, "bob")));
  for (int i = 0; i < 100; ++i) EXPECT_FALSE(bob.Cancel(1).ok());
  EXPECT_FALSE(Must(Connect(Issue(Role::kViewer, "carol"))).Cancel(1).ok());
  const std::vector<CommandRecord> records = Must(bob.Commands(0));
  EXPECT_EQ(records.size(), 21U);
  EXPECT_EQ(records.back().who, "viewer/carol");
  EXPECT_EQ(gate_->refusals(), 101U);
}

}  // namespace
}  // namespace covey
