#include <cmath>

#include "agent/uplink/back_off.h"
#include "cli/robot_orders.h"
#include "server/api/flood_gauge.h"
#include "shared/rpc/encoding.h"
#include "shared/rpc/version.h"
#include "tests/edge/served_site.h"

namespace covey {
namespace {

constexpr double kNever = 1e-6;  // A rate at which no test sees an allowance come back.

class AtTheEdge : public ServedSite {
 protected:
  RobotInfo Robot(const std::string& name) const {
    const std::vector<RobotInfo> robots = Must(Must(Connect()).Robots());
    return robots.at(std::ranges::find(robots, name, &RobotInfo::name) - robots.begin());
  }

  int64_t Events(const std::string& kind) const {
    EXPECT_TRUE(site_->store().Flush().ok());
    return std::ranges::count(Must(site_->store().EventsAfter(0, 1000)), kind,
                              [](const StoredEvent& stored) { return stored.event.kind; });
  }

  // Why a robot is refused, once its last link is gone.
  std::string Refusal(const std::string& robot, uint64_t boot) const {
    absl::Status status;
    EXPECT_TRUE(Eventually([&] { return !absl::IsAlreadyExists(status = Link(robot, boot).status()); }));
    return ErrorOf(status);
  }
};

TEST_F(AtTheEdge, RobotsThatSendNonsenseAreSetAsideAndTheOthersGoOn) {
  Serve(nullptr, {.messages = {200, 1}, .first_set_aside_s = 600});
  ServerLink good = Must(Link("good"));
  const std::vector<std::tuple<std::string, RobotStatus, std::string>> offences{
      {"nan", {.time_s = NAN}, "time_s"},
      {"far", {.local_from_body = {1e9, 0, 0}}, "local_from_body"},
      {"flood", {.time_s = 1}, "the limit on messages is 200"}};
  uint64_t sequence = 0;
  for (const auto& [name, status, cause] : offences) {
    ServerLink bad = Must(Link(name));
    for (int sent = 0; sent < 1000 && bad.Write({}, status);) ++sent;
    const std::vector<OutboxEntry> next{{.boot = 1, .keyframe = Encode(SampleKeyframe(++sequence))}};
    EXPECT_TRUE(good.Write(next, RobotStatus{.time_s = 1}));
    EXPECT_THAT(ErrorOf(AwaitEnd(bad)), HasSubstr(cause));
    EXPECT_THAT(Robot(name).set_aside, HasSubstr(cause));
    EXPECT_THAT(Refusal(name, 1), HasSubstr("set aside"));
    EXPECT_EQ(Refusal(name, 2), "OK");
  }
  EXPECT_TRUE(Eventually([&] { return site_->Counts().keyframes == 3; }));
  EXPECT_TRUE(Robot("good").connected);
  EXPECT_EQ(Robot("good").set_aside, "");
  EXPECT_EQ(Robot("good").version, OwnVersion().program());
  EXPECT_EQ(site_->Maps().size(), 1U);
  EXPECT_EQ(Events("robot_set_aside"), 3);
}

// How many of a million requests pass, when the clock of their statuses, or keyframes, gains `step_s` with each.
int Passed(EdgeLimits limits, bool keyframes, double step_s) {
  limits.messages.per_s = 100;
  FloodGauge gauge(limits);
  v1::LinkRequest request;
  v1::Keyframe* const keyframe = keyframes ? request.add_keyframes()->mutable_keyframe() : nullptr;
  int passed = 0;
  for (; passed < 1'000'000; ++passed) {
    keyframes ? keyframe->set_time_s(passed * step_s) : request.mutable_status()->set_time_s(passed * step_s);
    if (!gauge.Note(request).ok()) break;
  }
  return passed;
}

TEST(Flood, IsNeitherAFastSimulationNorABacklog) {
  EXPECT_EQ(Passed({}, /*keyframes=*/false, 0.1), 1'000'000);
  EXPECT_EQ(Passed({.real_time = true}, /*keyframes=*/true, 0.1), 1'000'000);
  for (const double step_s : {0.0, -1.0, 1e-6, double{NAN}}) {
    EXPECT_LT(Passed({}, /*keyframes=*/false, step_s), 10'000) << step_s;
    EXPECT_LT(Passed({}, /*keyframes=*/true, step_s), 10'000) << step_s;
  }
  EXPECT_EQ(Passed({.real_time = true}, /*keyframes=*/false, 500), 3);
}

TEST_F(AtTheEdge, RobotsAreCountedConnectedAndKnown) {
  Serve(nullptr, {.robots_connected = 1, .robots_known = 2});
  ServerLink first = Must(Link("a"));
  EXPECT_THAT(Refusal("b", 1), HasSubstr("the limit on connected robots is 1"));
  HangUp(std::move(first));
  EXPECT_TRUE(Eventually([&] { return Link("b").ok(); }));
  Serve(nullptr, {.robots_known = 2});
  EXPECT_THAT(Refusal("c", 1), HasSubstr("the limit on known robots is 2"));
  EXPECT_EQ(Refusal("a", 1), "OK");
}

TEST_F(AtTheEdge, APeerThatRedialsInALoopIsHeldToItsAllowance) {
  Serve(nullptr, {.new_names = {3, kNever}, .links = {6, kNever}, .restarts = {3, kNever}});
  for (uint64_t i = 1; i <= 6; ++i) {
    EXPECT_THAT(Refusal("boots", i), HasSubstr(i <= 3 ? "OK" : "the limit on a robot's restarts is 3"));
  }
  EXPECT_THAT(Refusal("boots", 3), HasSubstr("the limit on a robot's links is 6"));
  for (int i = 1; i <= 20; ++i) {
    EXPECT_THAT(Refusal("name" + std::to_string(i), 1), HasSubstr(i <= 2 ? "OK" : "the limit on new robots"));
  }
  EXPECT_EQ(site_->Robots().size(), 3U);
}

TEST_F(AtTheEdge, EachCallerHasARateAndAStopGetsThroughRegardless) {
  Serve(IssueLive(Role::kServer, "main"), {.requests = {2, kNever}, .commands = {1, kNever}});
  const OperatorClient alice = Must(Connect(Issue(Role::kOperator, "alice")));
  EXPECT_TRUE(alice.Robots().ok() && alice.Robots().ok() && alice.Submit({}).ok());
  EXPECT_THAT(ErrorOf(alice.Robots()), HasSubstr("the limit on requests from operator/alice is 2 at once"));
  EXPECT_THAT(ErrorOf(alice.Submit({})), HasSubstr("the limit on commands from operator/alice is 1 at once"));
  EXPECT_EQ(ErrorOf(alice.SetStopped({}, true)), "OK");
  EXPECT_EQ(ErrorOf(Must(Connect(Issue(Role::kViewer, "bob"))).Robots()), "OK");
}

TEST_F(AtTheEdge, AStopWhoseConfirmationCannotBeFetchedSaysThatItStands) {
  Serve(nullptr, {.requests = {0, kNever}});
  const ServerLink link = Must(Link("robot1"));
  const OperatorClient client = Must(Connect());
  EXPECT_THAT(ErrorOf(AwaitConfirmation(client, Must(client.SetStopped({}, true)), 1)),
              HasSubstr("the order is stored, but its confirmation cannot be had"));
  EXPECT_TRUE(site_->Robots().at(0).orders.stopped);
}

TEST_F(AtTheEdge, OpenStreamsAreCounted) {
  Serve(nullptr, {.open_calls = 1});
  const OperatorClient client = Must(Connect());
  std::stop_source stop;
  const auto meanwhile = [&](const Mission& /*mission*/) {
    if (stop.stop_requested()) return;
    EXPECT_THAT(ErrorOf(client.Robots()), HasSubstr("the limit on open calls and streams from"));
    EXPECT_EQ(ErrorOf(client.SetStopped({}, true)), "OK");
    stop.request_stop();
  };
  EXPECT_EQ(ErrorOf(client.Watch(Must(site_->Submit({})).id, meanwhile, stop.get_token())), "interrupted");
  EXPECT_TRUE(Eventually([&] { return client.Robots().ok(); }));
}

TEST(Versions, APeerThatSendsNoneIsTakenAndOneThatNeedsMoreIsToldWhatToUpgrade) {
  EXPECT_EQ(ErrorOf(CheckVersions({}, OwnVersion())), "OK");
  EXPECT_EQ(ErrorOf(CheckVersions(OwnVersion(), {})), "OK");
  v1::Version newer;
  newer.set_protocol(kProtocol + 1);
  newer.set_oldest_protocol(kProtocol);
  EXPECT_EQ(ErrorOf(CheckVersions(newer, OwnVersion())), "OK");
  EXPECT_THAT(ErrorOf(CheckVersions({}, newer)), HasSubstr("upgrade covey-agent"));
  EXPECT_THAT(ErrorOf(CheckVersions(newer, {})), HasSubstr("upgrade covey-server"));
  newer.set_program("1\x1b[2J");
  EXPECT_THAT(ErrorOf(CheckVersions(newer, OwnVersion())), HasSubstr("ASCII characters"));
}

TEST(Redialling, BacksOffToTwoSecondsAndNoTwoRobotsKeepStep) {
  BackOff one(1);
  BackOff other(2);
  for (const double most_s : {0.2, 0.4, 0.8, 1.6, 2.0, 2.0}) {
    const double pause_s = one.PauseAfter({}).count();
    EXPECT_THAT(pause_s, testing::AllOf(testing::Ge(most_s / 2), testing::Le(most_s)));
    EXPECT_NE(pause_s, other.PauseAfter({}).count());
  }
  EXPECT_LE(one.PauseAfter(std::chrono::minutes(1)).count(), 0.1);
}

TEST(Loopback, IsOnlyWhatNoOtherMachineCanReach) {
  for (const char* const host : {"127.0.0.1", "127.9.9.9", "::1", "::ffff:127.0.0.1", "localhost"}) {
    EXPECT_TRUE(IsLoopback({.host = host})) << host;
  }
  for (const char* const host : {"0.0.0.0", "0", "::", "192.0.2.1", "::ffff:192.0.2.1"}) {
    EXPECT_FALSE(IsLoopback({.host = host})) << host;
  }
}

}  // namespace
}  // namespace covey
