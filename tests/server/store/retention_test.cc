// What a long patrol leaves in memory and in the database, and what a restart makes of that.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <memory>

#include "server/store/inspection.h"
#include "server/store/store.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

// A robot goes over the same metre of a saved map again and again, with ten keyframes to a submap.
class Retention : public testing::Test {
 protected:
  Retention() {
    Restart();
    OccupancyGrid floor(GridLayout{Point2(-5, -5), 0.1, 100, 100});
    std::ranges::fill(floor.cells(), Occupancy::kFree);
    map_ = Must(coordinator_->ImportMap("hall", {floor}, true)).id;
    Settle({.tracks = {SampleHello("a", 1)}});
  }

  void Restart() {
    store_.reset();
    store_.emplace(Must(Store::Open(folder_ / "site.db", options_.retention)));
    coordinator_ = std::make_unique<Coordinator>(options_, 1);
    ASSERT_EQ(ErrorOf(store_->LoadInto(*coordinator_)), "OK");
    ASSERT_TRUE(coordinator_->Connect(SampleHello("a", 1)).ok());
    Settle({});
  }

  void Settle(StoreBatch batch) {
    for (bool had_jobs = true; had_jobs;) {
      CoordinatorOutput output = coordinator_->Step();
      batch.library.Append(std::move(output.library));
      for (const Job& job : output.jobs) job.run()();
      had_jobs = !output.jobs.empty();
    }
    batch.graph = mapper().State();
    ASSERT_EQ(ErrorOf(store_->Commit(batch)), "OK");
  }

  void Drive(int submaps, double y = 0) {
    for (int submap = 0; submap < submaps; ++submap) {
      StoreBatch batch;
      for (int i = 0; i < 10; ++i) {
        Keyframe keyframe = SampleKeyframe(mapper().LastSequence(0) + 1);
        keyframe.local_from_submap = Pose2(0, y, 0);
        keyframe.fix = MapFix{map_, keyframe.local_from_body()};
        keyframe.obstacles.obstacles = {{.outline = {{1, 0}, {1.2, 0}, {1.2, 0.2}}}};
        ASSERT_EQ(ErrorOf(mapper().AddKeyframe(0, keyframe)), "OK");
        batch.keyframes.push_back({"a", 1, keyframe});
      }
      Settle(std::move(batch));
    }
  }

  int64_t Stored(const std::string& what) {
    const Inspection found = Must(InspectDatabase(folder_ / "site.db"));
    EXPECT_THAT(found.damage, testing::IsEmpty());
    return std::map(found.counts.begin(), found.counts.end()).at(what);
  }

  Mapper& mapper() { return coordinator_->mapper(); }
  std::vector<StampedPose> Path() { return mapper().TrajectoriesIn(map_).at("a"); }

  CoordinatorOptions options_{.retention = {.pass_keyframes = 50, .events = 100, .commands = 200}};
  ScratchFolder folder_;
  std::optional<Store> store_;
  std::unique_ptr<Coordinator> coordinator_;
  MapId map_ = 0;
};

// The boot's first submap stays, as do the open one, the pass that it hangs by, and the five before that.
TEST_F(Retention, KeepsTheSameNumberOfKeyframesHoweverLongThePatrol) {
  for (const int submaps_so_far : {20, 40}) {
    Drive(20);
    EXPECT_EQ(mapper().counts().submaps, 8);
    EXPECT_EQ(mapper().frames().size(), 1);
    EXPECT_EQ(Path().size(), 80);
    EXPECT_EQ(Stored("keyframes"), 80);
    EXPECT_EQ(Stored("keyframes_deleted"), 10 * submaps_so_far - 80);
  }
}

TEST_F(Retention, ARestartCarriesOnAcrossDeletedKeyframes) {
  Drive(20);
  const std::vector<StampedPose> before = Path();
  Restart();
  EXPECT_EQ(mapper().LastSequence(0), 200);
  ASSERT_EQ(Path().size(), before.size());
  for (size_t i = 0; i < before.size(); ++i) EXPECT_LT(Distance(Path()[i].pose, before[i].pose), 1e-9);

  // The submap that was open is kept unjudged, with the pass that it hangs by.
  Drive(20);
  EXPECT_EQ(Stored("keyframes"), 100);
  Restart();
  EXPECT_EQ(mapper().LastSequence(0), 400);
  EXPECT_THAT(ErrorOf(mapper().AddKeyframe(0, SampleKeyframe(402))), testing::HasSubstr("leaves a gap"));
}

TEST_F(Retention, NewFloorAndWhatIsAnchoredToItOutlastThePassesRoundIt) {
  Drive(10);
  Drive(1, /*y=*/6);  // Beyond the saved map's edge.
  Drive(1);
  const AnchoredPoint place = mapper().frames().Anchor(map_, {0.5, 6.5});
  EXPECT_EQ(place.submap, 1);
  Drive(20);
  for (int run = 0; run < 2; ++run, Restart()) {
    EXPECT_LT((mapper().frames().Resolve(place) - Point2(0.5, 6.5)).norm(), 1e-9);
    const OccupancyGrid grid = mapper().Snapshot(map_)->grid;
    EXPECT_EQ(grid[grid.layout().CellAt({0.5, 6.5})], Occupancy::kFree);
  }
}

TEST_F(Retention, NeverDeletesWhatAMapWasMadeFrom) {
  mapper().SetKeeping(0, Keeping::kAll);
  for (uint64_t sequence = 1; sequence <= 200; ++sequence) {
    Keyframe keyframe = SampleKeyframe(sequence);
    keyframe.fix = MapFix{map_, Pose2()};
    ASSERT_TRUE(mapper().AddKeyframe(0, keyframe).ok());
    ASSERT_TRUE(store_->Commit({.keyframes = {{"a", 1, keyframe}}}).ok());
  }
  Must(coordinator_->SaveMap("", true));
  Drive(20);
  // The explored 200, the submap that began before the coordinator's next step, and a patrol's latest seven.
  EXPECT_EQ(Stored("keyframes"), 280);
}

TEST_F(Retention, CommandsHaveABoundOfTheirOwn) {
  StoreBatch batch;
  for (int i = 1; i <= 300; ++i) batch.events.push_back({.kind = "command", .message = std::to_string(i)});
  batch.events.resize(1000, {.kind = "goal_reached"});
  ASSERT_EQ(ErrorOf(store_->Commit(batch)), "OK");
  EXPECT_EQ(Stored("events"), 100);
  EXPECT_EQ(Stored("commands"), 200);
  EXPECT_EQ(Must(store_->EventsAfter(0, 1)).at(0).event.message, "101");
}

// Schema 4 cannot tell a patrol's retired submaps from those of a finished exploration.
TEST_F(Retention, SparesAllThatWasStoredBeforeThereWasRetention) {
  options_.retention = {};
  Restart();
  Drive(20);
  ASSERT_TRUE(store_->Commit({.events = std::vector<Event>(300, {.kind = "goal_reached"})}).ok());
  store_.reset();
  {
    constexpr std::array<std::string_view, 5> kApplied{};
    Database file = Must(Database::Open(folder_ / "site.db", {"server database", 0x43565953, kApplied}));
    for (const char* sql : {"DROP TABLE gaps", "DROP TABLE inherited", "DROP INDEX events_by_bound",
                            "ALTER TABLE graphs DROP COLUMN passes", "PRAGMA user_version = 4"}) {
      ASSERT_EQ(ErrorOf(file.Execute(sql)), "OK");
    }
  }
  EXPECT_EQ(Stored("keyframes"), 200);
  EXPECT_EQ(Stored("schema"), 4);

  options_.retention = {.pass_keyframes = 50, .events = 100};
  Restart();
  EXPECT_EQ(Path().size(), 200);
  Drive(20);
  ASSERT_TRUE(store_->Commit({.events = std::vector<Event>(300, {.kind = "goal_reached"})}).ok());
  EXPECT_EQ(Stored("schema"), 5);
  EXPECT_EQ(Stored("keyframes"), 270);
  EXPECT_EQ(Stored("events"), 400);
}

}  // namespace
}  // namespace covey
