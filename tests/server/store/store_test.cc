#include "server/store/store.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>

#include "server/store/graph_encoding.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::HasSubstr;

TEST(Store, PutsSubmapsBackWhereTheGraphHadThem) {
  const ScratchFolder folder;
  StoreBatch batch{
      .tracks = {SampleHello("a", 1)},
      .graph = GraphState{.submaps = {{.key = {"a", 1, 0}, .map = 1, .map_from_submap = {5, 6, kPi / 2}}}}};
  for (uint64_t sequence = 1; sequence <= 11; ++sequence) batch.keyframes.push_back({"a", 1, SampleKeyframe(sequence)});
  ASSERT_TRUE(Must(Store::Open(folder / "site.db")).Commit(batch).ok());

  Coordinator coordinator({}, 1);
  ASSERT_EQ(ErrorOf(Must(Store::Open(folder / "site.db")).LoadInto(coordinator)), "OK");
  // The second submap is newer than the graph, and began a metre ahead of the first.
  const std::vector<StampedPose> path = coordinator.mapper().TrajectoriesIn(1).at("a");
  ASSERT_EQ(path.size(), 11);
  EXPECT_LT(Distance(path.front().pose, Pose2(5, 6, 0)), 1e-9);
  EXPECT_LT(Distance(path.back().pose, Pose2(5, 7, 0)), 1e-9);
}

TEST(Store, KeepsNothingOfABatchThatFails) {
  const ScratchFolder folder;
  Store store = Must(Store::Open(folder / "site.db"));
  const StoreBatch batch{.tracks = {SampleHello("a", 1)},
                         .keyframes = {{"a", 1, SampleKeyframe(1)}, {"stranger", 1, SampleKeyframe(1)}}};
  EXPECT_THAT(ErrorOf(store.Commit(batch)), HasSubstr("site.db"));
  Coordinator coordinator({}, 1);
  ASSERT_TRUE(store.LoadInto(coordinator).ok());
  EXPECT_EQ(coordinator.mapper().counts().keyframes, 0);
}

TEST(Store, NamesTheFileWhenAKeyframeInItCannotBeRight) {
  const ScratchFolder folder;
  Store store = Must(Store::Open(folder / "site.db"));
  Keyframe keyframe = SampleKeyframe(1);
  keyframe.local_from_submap = Pose2(1e9, 0, 0);
  ASSERT_TRUE(store.Commit({.tracks = {SampleHello("a", 1)}, .keyframes = {{"a", 1, keyframe}}}).ok());
  Coordinator coordinator({}, 1);
  EXPECT_THAT(ErrorOf(store.LoadInto(coordinator)), HasSubstr("site.db: keyframe: local_from_submap"));
}

// The robot is 1 m from its home when the server restarts, and only the way there is left.
TEST(Store, UpgradesAFileFromBeforeHomesAndThenKeepsThem) {
  const ScratchFolder folder;
  StoreBatch batch{
      .tracks = {SampleHello("a", 1)},
      .missions = {{.id = 1, .spec = {.return_home = true}, .state = MissionState::kPaused, .elapsed_s = 9}}};
  for (uint64_t sequence = 1; sequence <= 11; ++sequence) batch.keyframes.push_back({"a", 1, SampleKeyframe(sequence)});
  ASSERT_TRUE(Must(Store::Open(folder / "site.db")).Commit(batch).ok());
  {
    constexpr std::array<std::string_view, 5> kApplied{};
    Database file = Must(Database::Open(folder / "site.db", {"server database", 0x43565953, kApplied}));
    for (const std::string table : {"homes", "map_versions", "map_notes", "map_in_use", "gaps", "inherited"}) {
      ASSERT_TRUE(file.Execute("DROP TABLE " + table).ok());
    }
    ASSERT_TRUE(file.Execute("DROP INDEX events_by_bound").ok());
    ASSERT_TRUE(file.Execute("ALTER TABLE graphs DROP COLUMN passes").ok());
    ASSERT_TRUE(file.Execute("PRAGMA user_version = 2").ok());
  }
  Store store = Must(Store::Open(folder / "site.db"));
  const Homes homes{.mission = 1, .robots = {{"a", Home{}}}, .verdict = MissionState::kTimeout};
  ASSERT_EQ(ErrorOf(store.Commit({.homes = homes})), "OK");

  Coordinator coordinator({}, 1);
  ASSERT_EQ(ErrorOf(store.LoadInto(coordinator)), "OK");
  EXPECT_EQ(coordinator.FindMission(1)->state, MissionState::kPaused);
  ASSERT_TRUE(coordinator.SetPaused(1, false).ok());
  ASSERT_TRUE(coordinator.Connect(SampleHello("a", 1)).ok());
  ASSERT_TRUE(coordinator.Receive("a", {.local_from_body = {1, 0, 0}, .last_keyframe = 11}).ok());
  for (const Job& job : coordinator.Step().jobs) job.run()();
  coordinator.Step();
  EXPECT_LT((coordinator.Robots().at(0).goal.value() - Point2(1, 2)).norm(), 0.1);
}

TEST(GraphEncoding, KeepsLoopsAndTheLastPass) {
  const Eigen::Matrix3d information{{4, 1, 0}, {1, 5, 2}, {0, 2, 6}};
  const GraphState graph{
      .submaps = {{.key = {"a", 1, 0}, .map = 2, .submap_from_keyframes = {Pose2(), Pose2(0.5, 0, 0)}}},
      .loops = {{.from = {"a", 1, 0}, .to = {"b", 7, 3}, .from_from_to = {1, 2, 3}, .information = information}}};
  const GraphState back = Must(DecodeGraph(Encode(graph)));
  EXPECT_EQ(back.submaps.at(0).map, 2);
  EXPECT_EQ(back.submaps.at(0).submap_from_keyframes.at(1).x(), 0.5);
  EXPECT_THAT(back.loops.at(0).to, testing::FieldsAre("b", 7, 3));
  EXPECT_EQ(back.loops.at(0).from_from_to.AsVector(), Eigen::Vector3d(1, 2, 3));
  EXPECT_EQ(back.loops.at(0).information, information);
}

}  // namespace
}  // namespace covey
