#include "server/missions/mission_queue.h"

#include <gtest/gtest.h>

#include <cmath>

namespace covey {
namespace {

std::vector<Mission> TakeChanged(MissionQueue& queue) {
  std::vector<Mission> changed;
  std::vector<Event> events;
  queue.TakeNews(changed, events);
  return changed;
}

TEST(MissionQueue, RunsMissionsOneAtATimeInOrder) {
  MissionQueue queue;
  EXPECT_EQ(queue.Current(), nullptr);
  EXPECT_EQ(queue.Submit({}).value(), 1);
  EXPECT_EQ(queue.Submit({}).value(), 2);
  EXPECT_EQ(queue.Current()->id, 1);
  EXPECT_EQ(queue.Find(1)->state, MissionState::kRunning);
  EXPECT_EQ(queue.Find(2)->state, MissionState::kQueued);
  queue.Record({.id = 1, .state = MissionState::kComplete});
  EXPECT_EQ(queue.Current()->id, 2);
}

TEST(MissionQueue, CancelsOnlyWhatHasNotEnded) {
  MissionQueue queue;
  const MissionId id = queue.Submit({}).value();
  EXPECT_TRUE(queue.Cancel(id).ok());
  EXPECT_EQ(queue.Find(id)->state, MissionState::kCancelled);
  EXPECT_EQ(queue.Current(), nullptr);
  EXPECT_EQ(queue.Cancel(id).code(), absl::StatusCode::kFailedPrecondition);
  EXPECT_EQ(queue.Cancel(7).code(), absl::StatusCode::kNotFound);
}

TEST(MissionQueue, RefusesAnUnusableBoundaryOrTimeLimit) {
  MissionQueue queue;
  for (const ExploreSpec& spec : std::vector<ExploreSpec>{{.boundary = {{0, 0}, {1, 1}}},
                                                          {.boundary = {{0, 0}, {1, 1}, {2, 2}}},
                                                          {.boundary = {{0, 0}, {1, 0}, {1, NAN}}},
                                                          {.time_limit_s = 0},
                                                          {.time_limit_s = NAN}}) {
    EXPECT_EQ(queue.Submit(spec).status().code(), absl::StatusCode::kInvalidArgument);
  }
  EXPECT_TRUE(queue.All().empty());
}

TEST(MissionQueue, GoesOnWithARestoredMissionAndNumbersNewOnesAfterIt) {
  MissionQueue queue;
  queue.Restore({.id = 3, .state = MissionState::kComplete});
  queue.Restore({.id = 4, .state = MissionState::kRunning, .elapsed_s = 12});
  EXPECT_EQ(queue.Current()->elapsed_s, 12);
  EXPECT_EQ(queue.Submit({}).value(), 5);
}

TEST(MissionQueue, HasProgressStoredOnlyNowAndThen) {
  MissionQueue queue;
  ASSERT_TRUE(queue.Submit({}).ok());
  Mission mission = *queue.Current();
  EXPECT_EQ(TakeChanged(queue).size(), 2);  // Queued, then running.
  for (int second = 0; second < 100; ++second) {
    mission.elapsed_s = second;
    queue.Record(mission);
  }
  EXPECT_EQ(TakeChanged(queue).size(), 3);
}

TEST(MissionQueue, HoldsLaterMissionsBehindAPausedOne) {
  MissionQueue queue;
  ASSERT_TRUE(queue.Submit({}).ok());
  ASSERT_TRUE(queue.Submit({}).ok());
  ASSERT_TRUE(queue.SetPaused(2, true).ok());
  EXPECT_EQ(queue.Current()->id, 1);
  ASSERT_TRUE(queue.SetPaused(2, false).ok());
  EXPECT_EQ(queue.Find(2)->state, MissionState::kQueued);
  ASSERT_TRUE(queue.SetPaused(1, true).ok());
  EXPECT_EQ(queue.Current(), nullptr);
  EXPECT_EQ(TakeChanged(queue).back().state, MissionState::kPaused);
  ASSERT_TRUE(queue.Cancel(1).ok());
  EXPECT_EQ(queue.Current()->id, 2);
  EXPECT_TRUE(absl::IsFailedPrecondition(queue.SetPaused(1, false)));
  EXPECT_TRUE(absl::IsNotFound(queue.SetPaused(3, true)));
}

TEST(MissionQueue, RefusesZonesAndTargetsThatCannotBeRight) {
  const Polygon zone = {{0, 0}, {4, 0}, {0, 4}};
  for (const MissionSpec& spec : std::vector<MissionSpec>{{.keep_out = {Polygon()}},
                                                          {.keep_out = {zone, {{0, 0}, {1, 1}, {2, 2}}}},
                                                          {.keep_out = std::vector<Polygon>(100, zone)},
                                                          {.task = Task::kFollowWall, .keep_out = {zone}},
                                                          {.task = Task::kFollowWall, .coverage_m2 = 5},
                                                          {.coverage_m2 = NAN},
                                                          {.coverage_share = 0},
                                                          {.coverage_share = 95}}) {
    EXPECT_TRUE(absl::IsInvalidArgument(ValidateMission(spec)));
  }
  EXPECT_TRUE(ValidateMission({.keep_out = {zone}, .coverage_share = 1}).ok());
}

}  // namespace
}  // namespace covey
