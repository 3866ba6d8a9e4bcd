#include "server/mapping/mapper.h"

#include <gmock/gmock.h>

#include "agent/mapping/local_mapper.h"
#include "tests/support/results.h"
#include "tests/support/survey.h"

namespace covey {
namespace {

using testing::HasSubstr;

struct Robot {
  Hello hello;
  std::vector<Pose2> truth;
  LocalMapper mapper{{}};
  std::vector<Keyframe> keyframes;
};

void Settle(Mapper& mapper) {
  do {
    std::vector<Job> jobs;
    mapper.Update(jobs);
    ASSERT_TRUE(!jobs.empty() || mapper.idle()) << "nothing would wake it";
    for (const Job& job : jobs) job.run()();
  } while (!mapper.idle());
}

// Drives the robots at once, each in view of the others, and then runs a last pass that may not join by shape.
void Drive(const WallPlan& plan, std::vector<Robot>& robots, Mapper& mapper) {
  constexpr double kHalfWidthM = 0.15;
  for (size_t step = 0; step < robots[0].truth.size(); ++step) {
    const double time_s = 0.1 * static_cast<double>(step);
    for (Robot& robot : robots) {
      WallPlan scene = plan;
      for (const Robot& other : robots) {
        const Pose2& at = other.truth.at(step);
        if (&other == &robot) continue;
        scene.push_back(
            Rectangle(at.x() - kHalfWidthM, at.y() - kHalfWidthM, at.x() + kHalfWidthM, at.y() + kHalfWidthM));
      }
      const TrackId track = mapper.AddTrack(robot.hello);
      const Pose2& pose = robot.truth[step];
      if (std::optional<Keyframe> keyframe = robot.mapper.Update({time_s, time_s, pose, {}, {CastScan(scene, pose)}})) {
        ASSERT_EQ(ErrorOf(mapper.AddKeyframe(track, robot.keyframes.emplace_back(*keyframe))), "OK");
      }
      mapper.Note(track, {time_s, time_s, robot.mapper.local_from_body().position(), 1.5 * kHalfWidthM});
    }
    Settle(mapper);
  }
  mapper.RequestLastPass(Coverage::kCutShort);
  Settle(mapper);
}

Robot RobotAlong(const std::string& name, const std::vector<Point2>& route, std::optional<Pose2> hint_error) {
  Robot robot{.hello = {.robot = name}, .truth = PosesAlong(route)};
  if (hint_error) robot.hello.start = robot.truth[0] * *hint_error;
  return robot;
}

double ErrorM(Mapper& mapper, const Robot& robot) {
  const Placement placement = mapper.Locate(mapper.AddTrack(robot.hello)).value_or(Placement{});
  return Distance(placement.map_from_local * robot.mapper.local_from_body(), robot.truth.back());
}

// They go opposite ways round the ring, for the same distance, and pass in the north corridor.
std::vector<Robot> TwoRoundTheRing(const Pose2& second_hint_error) {
  return {RobotAlong("a", {{4.5, 4}, {4.5, 12}, {19.5, 12}, {19.5, 4}}, Pose2()),
          RobotAlong("b", {{20.3, 3.5}, {20.3, 11.2}, {4.4, 11.2}, {4.4, 3.8}}, second_hint_error)};
}

TEST(Mapper, CorrectsAHintThatIsHalfAMetreAndFifteenDegreesOut) {
  for (const double sign : {-1, 1}) {
    std::vector<Robot> robots = TwoRoundTheRing(Pose2(0.3, 0.4 * sign, Radians(15) * sign));
    Mapper mapper({});
    Drive(RingOfRooms(), robots, mapper);
    EXPECT_LT(ErrorM(mapper, robots[0]), 0.05);
    EXPECT_LT(ErrorM(mapper, robots[1]), 0.05);
  }
}

TEST(Mapper, KeepsToTheHintsAlongACorridorThatIsAllTwoRobotsShare) {
  for (uint64_t seed = 1; seed <= 4; ++seed) {
    std::vector<Robot> robots = {RobotAlong("a", {{0.7, 0.7}, {3, 1.8}, {6.5, 0.9}, {4, 0.6}}, Pose2()),
                                 RobotAlong("b", {{19.3, 1.8}, {17, 0.7}, {13.5, 1.6}, {16, 1.9}}, Pose2())};
    Mapper mapper({});
    for (Robot& robot : robots) {
      for (const SensorFrame& frame : LogOfDrive({Rectangle(0, 0, 20, 2.5)}, robot.truth, {.seed = seed})) {
        if (const std::optional<Keyframe> keyframe = robot.mapper.Update(frame)) {
          ASSERT_EQ(ErrorOf(mapper.AddKeyframe(mapper.AddTrack(robot.hello), *keyframe)), "OK");
        }
      }
    }
    mapper.RequestLastPass();
    Settle(mapper);
    for (const Robot& robot : robots) EXPECT_LT(ErrorM(mapper, robot), 0.02) << seed;
  }
}

TEST(Mapper, JoinsRobotsThatMeetInABuildingThatMatchesItself) {
  std::vector<Robot> robots = {RobotAlong("a", {{1, 1}, {13, 1}, {13, 13}, {1, 13}}, Pose2()),
                               RobotAlong("b", {{12, 14}, {12, 2}, {0, 2}, {0, 14}}, std::nullopt)};
  Mapper mapper({});
  Drive({Rectangle(-1, -1, 15, 15), Rectangle(3, 3, 11, 11)}, robots, mapper);
  EXPECT_THAT(mapper.MapIds(), testing::ElementsAre(1));
  EXPECT_LT(ErrorM(mapper, robots[1]), 0.05);
}

TEST(Mapper, KeepsApartRobotsThatHaveOnlySeenTwinCorners) {
  std::vector<Robot> robots = {RobotAlong("a", {{1.5, 12}, {1.5, 1.5}, {12, 1.5}}, Pose2()),
                               RobotAlong("b", {{28.5, 18}, {28.5, 28.5}, {18, 28.5}}, std::nullopt)};
  Mapper mapper({});
  Drive({Rectangle(0, 0, 30, 30), Rectangle(3, 3, 27, 27)}, robots, mapper);
  EXPECT_THAT(mapper.MapIds(), testing::ElementsAre(1, 2));
}

TEST(Mapper, FinishesALastPassOverNothing) {
  Mapper mapper({});
  mapper.RequestLastPass();
  Settle(mapper);
  EXPECT_TRUE(mapper.MapIds().empty());
}

TEST(Mapper, IgnoresARepeatAndRefusesAGap) {
  Mapper mapper({});
  const TrackId track = mapper.AddTrack({.robot = "a"});
  EXPECT_EQ(ErrorOf(mapper.AddKeyframe(track, {.sequence = 1, .submap = 1})), "OK");
  EXPECT_EQ(ErrorOf(mapper.AddKeyframe(track, {.sequence = 1, .submap = 1})), "OK");
  EXPECT_THAT(ErrorOf(mapper.AddKeyframe(track, {.sequence = 3, .submap = 1})), HasSubstr("send keyframe 2 first"));
  EXPECT_THAT(ErrorOf(mapper.AddKeyframe(track, {.sequence = 2, .submap = 0})), HasSubstr("closed"));
  EXPECT_EQ(mapper.counts().keyframes, 1);
  mapper.RequestLastPass();
  Settle(mapper);
  EXPECT_EQ(mapper.Snapshot(1)->free_m2, 0);
}

TEST(Mapper, RefusesAPoseOrAStartThatNoMapCouldHold) {
  Mapper mapper({});
  const TrackId near = mapper.AddTrack({.robot = "near", .start = Pose2()});
  const TrackId far = mapper.AddTrack({.robot = "far", .start = Pose2(2000, 0, 0)});
  EXPECT_EQ(ErrorOf(mapper.AddKeyframe(near, {.sequence = 1})), "OK");
  EXPECT_THAT(ErrorOf(mapper.AddKeyframe(far, {.sequence = 1})), HasSubstr("2060 m by 60 m"));
  EXPECT_THAT(ErrorOf(mapper.AddKeyframe(near, {.sequence = 2, .submap_from_body = {9e3, 9e3, 0}})),
              HasSubstr("too large"));
  EXPECT_EQ(ErrorOf(mapper.AddKeyframe(near, {.sequence = 2, .submap_from_body = {5, 5, 0}})), "OK");
}

TEST(Mapper, DrawsTheSameMapFromItsStoredState) {
  std::vector<Robot> robots = {RobotAlong("a", RoundTheRing(), Pose2())};
  Mapper mapper({});
  Drive(RingOfRooms(), robots, mapper);

  Mapper restored({});
  const TrackId track = restored.AddTrack(robots[0].hello);
  for (const Keyframe& keyframe : robots[0].keyframes) ASSERT_EQ(ErrorOf(restored.AddKeyframe(track, keyframe)), "OK");
  ASSERT_EQ(ErrorOf(restored.Restore(mapper.State())), "OK");
  EXPECT_TRUE(restored.idle());
  EXPECT_GT(restored.counts().loops_accepted, 0);
  EXPECT_EQ(restored.counts().loops_accepted, mapper.counts().loops_accepted);
  EXPECT_TRUE(std::ranges::equal(restored.Snapshot(1)->grid.cells(), mapper.Snapshot(1)->grid.cells()));
  EXPECT_THAT(ErrorOf(Mapper({}).Restore(mapper.State())), HasSubstr("keyframes are missing"));
}

Atlas AtlasOfTheRing() {
  const std::vector<Pose2> truth = PosesAlong(RoundTheRing());
  Atlas atlas{.tracks = {{.robot = "a", .start = truth[0]}}};
  LocalMapper local({});
  for (const SensorFrame& frame : LogOfDrive(RingOfRooms(), truth)) {
    if (std::optional<Keyframe> keyframe = local.Update(frame)) {
      EXPECT_EQ(ErrorOf(atlas.Add(0, *keyframe)), "OK");
    }
  }
  return atlas;
}

TEST(LoopCloser, TakesBackALoopThatTheOthersContradict) {
  Atlas atlas = AtlasOfTheRing();
  LoopCloser closer(atlas);
  const auto settle = [&] {
    while (!closer.idle()) {
      std::vector<Job> jobs;
      closer.Update(jobs);
      for (const Job& job : jobs) job.run()();
    }
  };
  for (SubmapId id = 0; id < atlas.size(); ++id) closer.RequestSearch(id);
  settle();
  const Atlas before = atlas;
  const Pose2 true_loop = atlas.submaps[1].map_from_submap.Inverse() * atlas.submaps[5].map_from_submap;
  closer.Accept({1, 5, true_loop * Pose2(2, 1, 0), Invert(Covariance(0.02, 0.003)), true});
  settle();
  EXPECT_EQ(atlas.loops.size(), before.loops.size());
  EXPECT_LT(Distance(atlas.submaps[5].map_from_submap, before.submaps[5].map_from_submap), 0.02);
}

TEST(LoopCloser, OptimisesALoopThatWasStoredBeforeItWas) {
  Atlas atlas = AtlasOfTheRing();
  const SubmapId last = atlas.size() - 1;
  const Pose2 measured = atlas.submaps[last].map_from_submap * Pose2(0.3, 0, 0);
  atlas.loops.push_back(
      {0, last, atlas.submaps[0].map_from_submap.Inverse() * measured, Invert(Covariance(0.002, 0.001)), true});
  LoopCloser closer(atlas);
  closer.Reset();
  std::vector<Job> jobs;
  closer.Update(jobs);
  for (const Job& job : jobs) job.run()();
  EXPECT_EQ(atlas.loops.size(), 1);
  EXPECT_LT(Distance(atlas.submaps[last].map_from_submap, measured), 0.02);
}

TEST(MergedMap, LeavesNoTraceWhereASubmapWas) {
  Atlas atlas = AtlasOfTheRing();
  const Pose2 home = atlas.submaps[2].map_from_submap;
  atlas.submaps[2].map_from_submap = home * Pose2(1, 0.7, 0.2);
  MergedMap kept_up(1, 0.05);
  const auto first = kept_up.Snapshot(atlas, {});
  atlas.submaps[2].map_from_submap = home;
  const auto second = kept_up.Snapshot(atlas, {});
  const auto fresh = MergedMap(1, 0.05).Snapshot(atlas, {});

  ASSERT_EQ(second->grid.cells().size(), fresh->grid.cells().size());
  int differing = 0;  // Evidence saturates, so the order of drawing tips a few cells.
  for (size_t i = 0; i < fresh->grid.cells().size(); ++i) {
    differing += static_cast<int>(second->grid.cells()[i] != fresh->grid.cells()[i]);
  }
  EXPECT_LT(differing, 20);
  const Grid<uint64_t>& revisions = second->tile_revisions;
  EXPECT_EQ(revisions[revisions.layout().CellAt(home.position())], second->revision);
  EXPECT_EQ(revisions[revisions.layout().CellAt({4, 12})], first->revision);
  EXPECT_EQ(kept_up.Snapshot(atlas, {}), second);
}

}  // namespace
}  // namespace covey
