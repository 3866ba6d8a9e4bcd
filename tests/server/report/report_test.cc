#include "server/report/report.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "server/fleet/clock_reading.h"
#include "server/report/account.h"
#include "server/report/chronicle.h"
#include "server/report/clocks.h"
#include "server/report/page.h"
#include "server/site/site.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// Each scan shows a disc of 2 m radius, less the cells of its wall.
constexpr double kDiscM2 = kPi * 2 * 2;
constexpr double kDiscToleranceM2 = 2 * kPi * 2 * 0.05;

nlohmann::json AccountIn(const std::string& html) {
  const std::string opening = R"(<script id="account" type="application/json">)";
  const size_t first = html.find(opening) + opening.size();
  return nlohmann::json::parse(html.substr(first, html.find("</script", first) - first));
}

// A site's history, written by hand. Robots leap along x, so that their discs do not overlap.
class ReportTest : public testing::Test {
 protected:
  void AddRobot(const std::string& robot, double clock_ahead_s, const std::optional<Pose2>& start) {
    batch_.tracks.push_back(SampleHello(robot, 1));
    batch_.tracks.back().start = start;
    clocks_ahead_s_[robot] = clock_ahead_s;
    batch_.events.push_back({0, 0, robot, "robot_connected", "connected"});
    batch_.events.push_back({0, 0, robot, kClockKind, FormatClockReading({1, clock_ahead_s, 0})});
  }

  void Look(const std::string& robot, double time_s, double x) {
    Keyframe keyframe = SampleKeyframe(++sequences_[robot]);
    keyframe.time_s = time_s + clocks_ahead_s_[robot];
    keyframe.submap_from_body = Pose2(x, 0, 0);
    keyframe.scans = {{.angle_increment = Radians(0.5), .range_max_m = 8, .ranges = std::vector<uint16_t>(720, 1000)}};
    batch_.keyframes.push_back({robot, 1, keyframe});
  }

  void Record(Mission mission, double start_s, std::optional<double> end_s) {
    mission.state = end_s ? MissionState::kComplete : MissionState::kRunning;
    batch_.events.push_back({start_s, mission.id, "", "mission_started", "started"});
    if (end_s) batch_.events.push_back({*end_s, mission.id, "", "mission_ended", mission.reason});
    batch_.missions.push_back(std::move(mission));
  }

  absl::StatusOr<MissionAccount> Read(MissionId id, const AccountOptions& options = {}) {
    EXPECT_EQ(ErrorOf(Must(Store::Open(folder_ / "site.db", retention_)).Commit(std::exchange(batch_, {}))), "OK");
    return ReadAccount(folder_ / "site.db", id, options);
  }

  // In mission 1, from 10 s to 110 s, a sees three discs and b one.
  void Explore() {
    AddRobot("a", 5000, Pose2(0, 0, 0));
    AddRobot("b", -70, Pose2(0, 10, 0));
    Look("a", 0, 0);
    Look("b", 0, 0);
    Look("a", 35, 5);
    Look("a", 85, 10);
    Record({.id = 1}, 10, 110);
  }

  ScratchFolder folder_;
  RetentionOptions retention_;
  StoreBatch batch_;
  std::map<std::string, double> clocks_ahead_s_;
  std::map<std::string, uint64_t> sequences_;
};

TEST_F(ReportTest, CreditsEachRobotWhenItSawTheFloorWhateverItsClockSaid) {
  Explore();
  const MissionAccount account = Must(Read(1));
  EXPECT_EQ(account.duration_s, 100);
  EXPECT_EQ(account.known_before_m2, 0);
  ASSERT_EQ(account.robots.size(), 2);
  EXPECT_EQ(account.maps.size(), 1);
  const RobotAccount& a = account.robots[0];
  for (const auto& [step, discs] : {std::pair{0, 1}, {59, 1}, {60, 2}, {179, 2}, {180, 3}, {240, 3}}) {
    EXPECT_NEAR(a.seen_m2[step], discs * kDiscM2, discs * kDiscToleranceM2) << step;
  }
  EXPECT_NEAR(a.distance_m, 10, 1e-3);
  EXPECT_NEAR(account.robots[1].seen_m2.back(), kDiscM2, kDiscToleranceM2);
  EXPECT_EQ(account.robots[1].distance_m, 0);
}

TEST_F(ReportTest, ASecondMissionGetsOnlyWhatIsNewAndLeavesTheFirstAsItWas) {
  Explore();
  const double first_m2 = Must(Read(1)).mapped_m2();
  Look("a", 210, 5);
  Look("b", 220, 5);
  Record({.id = 2}, 200, 240);
  const MissionAccount second = Must(Read(2));
  EXPECT_NEAR(second.known_before_m2, first_m2, 0.05);
  EXPECT_NEAR(second.robots.at(0).seen_m2.back(), 0, 0.01);
  EXPECT_NEAR(second.robots.at(0).distance_m, 5, 1e-3);
  EXPECT_NEAR(second.robots.at(1).seen_m2.back(), kDiscM2, kDiscToleranceM2);
  EXPECT_EQ(second.events.size(), 2);
  EXPECT_EQ(Must(Read(1)).mapped_m2(), first_m2);
  EXPECT_EQ(Must(Read(1)).robots.at(1).distance_m, 0);
}

TEST_F(ReportTest, AGotoMissionShowsItsOwnRobotAndTheGoalThatItMissed) {
  Explore();
  Look("b", 220, 5);
  Record({.id = 2,
          .spec = {.task = Task::kGoto, .destinations = {{.robot = "b", .position = {9, 10}}}},
          .unreached = {{.map = 1, .position = {9, 10}, .reason = "no path", .robot = "b"}}},
         200, 240);
  const nlohmann::json page = AccountIn(RenderPage(Must(Read(2))));
  ASSERT_EQ(page["robots"].size(), 1);
  EXPECT_EQ(page["robots"][0]["path"].dump(), R"([{"map":1,"poses":[[0.0,0.0,10.0,0.0],[20.0,5.0,10.0,0.0]]}])");
  EXPECT_EQ(page["goals"].dump(), R"([{"at":[9.0,10.0],"map":1,"place":""}])");
  EXPECT_EQ(page["unreached"].dump(), R"([{"at":[9.0,10.0],"map":1,"reason":"no path","robot":"b"}])");
}

TEST_F(ReportTest, LeavesOutARobotThatHadLeft) {
  Explore();
  batch_.events.push_back({150, 0, "b", "robot_disconnected", "disconnected"});
  Record({.id = 2}, 200, 240);
  EXPECT_EQ(Must(Read(2)).robots.size(), 1);
  EXPECT_EQ(Must(Read(1)).robots.size(), 2);
}

TEST_F(ReportTest, DrawsMapsThatDidNotJoinApart) {
  for (const char* robot : {"a", "b"}) {
    AddRobot(robot, 0, std::nullopt);
    Look(robot, 1, 0);
  }
  Record({.id = 1}, 0, 10);
  const MissionAccount account = Must(Read(1));
  ASSERT_EQ(account.maps.size(), 2);
  EXPECT_NEAR(account.mapped_m2(), 2 * kDiscM2, 2 * kDiscToleranceM2);
  EXPECT_EQ(account.robots.at(1).path.at(0).map, account.maps[1].id);
  EXPECT_THAT(account.notes, testing::Contains(HasSubstr("2 maps that did not join")));
}

TEST_F(ReportTest, SaysThatAMissionIsRunningOrQueuedOrUnknown) {
  Explore();
  Record({.id = 2}, 200, std::nullopt);
  Look("b", 230, 5);
  batch_.missions.push_back({.id = 3});
  const MissionAccount running = Must(Read(2));
  EXPECT_NEAR(running.duration_s, 30, 1e-6);
  EXPECT_NEAR(running.robots.at(1).distance_m, 5, 1e-3);
  EXPECT_THAT(running.notes, ElementsAre(HasSubstr("has not ended")));
  const MissionAccount queued = Must(Read(3));
  EXPECT_THAT(queued.robots, IsEmpty());
  EXPECT_THAT(queued.notes, ElementsAre(HasSubstr("has not started")));
  EXPECT_TRUE(absl::IsNotFound(Read(4).status()));
  EXPECT_EQ(ErrorOf(Read(4)), "there is no mission 4; the last is 3");
}

TEST_F(ReportTest, UsersTextStaysText) {
  const std::string text = R"(</script><!-- <img src=x> "a" 'b' \ &amp; {{script}} é)";
  AddRobot("a", 0, std::nullopt);
  Look("a", 1, 0);
  Record({.id = 1, .reason = text, .unreached = {{.reason = text}}}, 0, 10);
  batch_.events.push_back({5, 1, text, text, "\xff"});
  const std::string html = RenderPage(Must(Read(1)));
  const nlohmann::json page = AccountIn(html);
  EXPECT_EQ(page["reason"], text);
  EXPECT_EQ(page["unreached"][0]["reason"], text);
  EXPECT_EQ(page["events"][2]["robot"], text);
  EXPECT_EQ(page["events"][2]["message"], "\uFFFD");
  for (const char* banned : {"<img", "<!--", "innerHTML", "://"}) EXPECT_THAT(html, Not(HasSubstr(banned)));
}

TEST_F(ReportTest, BoundsThePageAndNotTheFigures) {
  Explore();
  Record({.id = 2}, 200, std::nullopt);
  batch_.events.resize(batch_.events.size() + Chronicle::kMostEvents, {.time_s = 201, .kind = "giving_way"});
  batch_.events.push_back({.time_s = 202, .kind = "command"});
  EXPECT_EQ(Must(Read(2)).events.size(), Chronicle::kMostEvents);
  EXPECT_THAT(Must(Read(2)).notes, testing::Contains(HasSubstr("1 events")));

  const MissionAccount small = Must(Read(1, {.most_pixels = 5000, .most_runs = 200, .most_poses = 2}));
  EXPECT_LE(small.maps.at(0).picture.layout.size(), 5000);
  EXPECT_LE(small.maps.at(0).picture.runs.size(), 200);
  EXPECT_EQ(small.robots.at(0).path.at(0).poses.size(), 2);
  EXPECT_EQ(small.mapped_m2(), Must(Read(1)).mapped_m2());
  EXPECT_NEAR(small.robots.at(0).distance_m, 10, 1e-3);
}

TEST_F(ReportTest, RetentionSparesTheClockReadingsThatLaterMissionsNeed) {
  retention_.events = 100;
  Explore();
  batch_.missions.back().elapsed_s = 100;
  batch_.events.resize(300, {.time_s = 150, .kind = "giving_way"});
  Look("b", 220, 5);
  Record({.id = 2}, 200, 240);
  EXPECT_NEAR(Must(Read(2)).robots.at(1).path.at(0).poses.back().stamp_s, 20, 1e-6);
  EXPECT_THAT(Must(Read(1)).notes, ElementsAre(HasSubstr("no replay")));
}

// The robot's clock runs on for 1,000 s while the server is down.
TEST_F(ReportTest, FollowsAMissionThroughARestartOfTheServer) {
  std::unique_ptr<Site> site;
  const auto serve = [&](double from_s, uint64_t sequence) {
    site.reset();
    site = Must(Site::Open({.database = folder_ / "site.db"}));
    Must(site->Connect(SampleHello("a", 1), {}));
    Keyframe keyframe = SampleKeyframe(sequence);
    keyframe.time_s = from_s + 2;
    ASSERT_EQ(ErrorOf(site->Receive("a", {.status = RobotStatus{.time_s = from_s}})), "OK");
    if (sequence == 1) Must(site->Submit({}));
    ASSERT_EQ(ErrorOf(site->Receive("a", {.keyframes = {{1, keyframe}}, .status = RobotStatus{.time_s = from_s + 3}})),
              "OK");
    Must(site->SetPaused(1, sequence == 1));
  };
  serve(500, 1);
  serve(1503, 2);
  const nlohmann::json page = AccountIn(Must(WriteReport(*site, 1)));
  EXPECT_EQ(page["duration_s"], 6);
  const nlohmann::json& poses = page["robots"][0]["path"][0]["poses"];
  ASSERT_EQ(poses.size(), 2);
  EXPECT_EQ(poses[0][0], 2);
  EXPECT_EQ(poses[1][0], 5);
}

std::vector<double> FleetTimes(const std::vector<Event>& events, std::vector<KeyframeTime> keyframes) {
  SetFleetTimes(events, keyframes);
  std::vector<double> times;
  times.reserve(keyframes.size());
  for (const KeyframeTime& keyframe : keyframes) times.push_back(keyframe.fleet_s);
  return times;
}

Event ReadingOfA(uint64_t boot, double robot_s, double fleet_s) {
  return {.robot = "a", .kind = kClockKind, .message = FormatClockReading({boot, robot_s, fleet_s})};
}

TEST(ReportClocks, WhatARobotDidWhileTheServerWasDownHappensAtTheRestart) {
  EXPECT_THAT(
      FleetTimes({ReadingOfA(1, 100, 0), ReadingOfA(1, 200, 30)}, {{"a", 1, 120}, {"a", 1, 170}, {"a", 1, 210}}),
      ElementsAre(20, 30, 40));
}

TEST(ReportClocks, FollowAClockThatIsSetBackAndAReboot) {
  EXPECT_THAT(FleetTimes({ReadingOfA(1, 100, 0), ReadingOfA(1, 0, 30), ReadingOfA(2, 900, 60)},
                         {{"a", 1, 120}, {"a", 1, 5}, {"a", 2, 901}}),
              ElementsAre(20, 35, 61));
}

TEST(ReportClocks, WithNoReadingABootBeginsWhenItConnected) {
  EXPECT_THAT(FleetTimes({{0, 0, "a", "robot_connected"}, {50, 0, "a", "robot_connected"}},
                         {{"a", 1, 700}, {"a", 1, 710}, {"a", 2, 3}, {"a", 2, 4}}),
              ElementsAre(0, 10, 50, 51));
}

}  // namespace
}  // namespace covey
