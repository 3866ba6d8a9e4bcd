#include "server/site/site.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <future>

#include "tests/support/eventually.h"
#include "tests/support/full_disk.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

RobotNews Keyframes(uint64_t first, uint64_t last, uint64_t boot = 1) {
  RobotNews news;
  for (uint64_t sequence = first; sequence <= last; ++sequence) {
    news.keyframes.push_back({.boot = boot, .keyframe = SampleKeyframe(sequence)});
  }
  return news;
}

// Those that have been posted so far.
std::vector<Receipt> TakeReceipts(Mailbox& mailbox) {
  mailbox.Post(Directive{});
  return mailbox.Take({})->receipts;
}

auto Stored(uint64_t boot, uint64_t sequence) { return testing::FieldsAre(boot, sequence, ""); }

class SiteTest : public testing::Test {
 protected:
  SiteTest() { Restart(); }

  // With no chance to store what it has not.
  void Restart() {
    site_.reset();
    site_ = Must(Site::Open({.database = folder_ / "site.db"}));
  }

  std::vector<Receipt> Deliver(Mailbox& mailbox, RobotNews news) {
    EXPECT_EQ(ErrorOf(site_->Receive("a", std::move(news))), "OK");
    EXPECT_EQ(ErrorOf(site_->store().Flush()), "OK");
    return TakeReceipts(mailbox);
  }

  std::shared_ptr<Mailbox> Connect() { return Must(site_->Connect(SampleHello("a", 1), {})); }

  ScratchFolder folder_;
  std::unique_ptr<Site> site_;
};

TEST_F(SiteTest, StoresEachKeyframeOnceHoweverOftenItComes) {
  const auto mailbox = Connect();
  EXPECT_THAT(Deliver(*mailbox, Keyframes(1, 5)), ElementsAre(Stored(1, 5)));
  EXPECT_THAT(Deliver(*mailbox, Keyframes(3, 8)), ElementsAre(Stored(1, 8)));
  Restart();
  EXPECT_EQ(site_->Counts().keyframes, 8);
  EXPECT_THAT(Deliver(*Connect(), {}), ElementsAre(Stored(1, 8)));
}

TEST_F(SiteTest, AcknowledgesNothingThatAFullDiskDidNotTake) {
  const auto mailbox = Connect();
  Deliver(*mailbox, {});
  {
    const FullDisk full;
    ASSERT_TRUE(site_->Receive("a", Keyframes(1, 3)).ok());
    EXPECT_THAT(ErrorOf(site_->store().Flush()), HasSubstr("cannot write the database"));
    EXPECT_THAT(TakeReceipts(*mailbox), IsEmpty());
    EXPECT_THAT(ErrorOf(site_->Submit({})), HasSubstr("cannot write the database"));
  }
  ASSERT_TRUE(Eventually([&] { return site_->store().health().ok(); }));
  EXPECT_THAT(TakeReceipts(*mailbox), ElementsAre(Stored(1, 3)));
  Restart();
  EXPECT_EQ(site_->Counts().keyframes, 3);
}

TEST_F(SiteTest, AGapInAnEarlierBootDoesNotHoldUpThePresentOne) {
  const auto mailbox = Must(site_->Connect(SampleHello("a", 2), std::vector{SampleHello("a", 1)}));
  Deliver(*mailbox, {});
  EXPECT_THAT(Deliver(*mailbox, Keyframes(4, 6, 1)), ElementsAre(testing::FieldsAre(1, 0, testing::Not(""))));
  EXPECT_THAT(Deliver(*mailbox, Keyframes(1, 2, 2)), ElementsAre(Stored(2, 2)));
  EXPECT_THAT(ErrorOf(site_->Receive("a", Keyframes(1, 1, 3))), HasSubstr("boot 3, which had no hello"));
}

TEST_F(SiteTest, PutsAnEarlierBootFirstInTheTrajectory) {
  const auto mailbox = Must(site_->Connect(SampleHello("a", 2), std::vector{SampleHello("a", 1)}));
  Deliver(*mailbox, Keyframes(1, 3, 1));
  Deliver(*mailbox, Keyframes(1, 1, 2));
  for (int run = 0; run < 2; ++run, Restart()) {
    const std::vector<StampedPose> path = Must(site_->Export(0)).trajectories.at("a");
    ASSERT_EQ(path.size(), 4);
    EXPECT_LT(Distance(path[0].pose, path[3].pose), Distance(path[0].pose, path[2].pose) / 2);
  }
}

TEST_F(SiteTest, NamesARobotWhoseKeyframesAreRefusedAndFailsAMissionThatHasNoOther) {
  const auto mailbox = Connect();
  Must(site_->Submit({}));
  Deliver(*mailbox, Keyframes(4, 6));
  for (int time_s = 0; time_s <= 130; time_s += 2) {
    ASSERT_TRUE(site_->Receive("a", {.status = RobotStatus{.time_s = time_s + 0.0, .last_keyframe = 6}}).ok());
  }
  const Mission mission = Must(site_->AwaitEnd(1, std::chrono::seconds(30)));
  EXPECT_EQ(mission.state, MissionState::kFailed);
  EXPECT_THAT(mission.reason, HasSubstr("no usable robot"));
  ASSERT_TRUE(site_->store().Flush().ok());
  std::vector<std::string> told;
  for (const auto& [id, event] : Must(site_->store().EventsAfter(0, 99)))
    told.push_back(event.robot + ":" + event.kind);
  EXPECT_THAT(told, testing::IsSupersetOf({"a:keyframe_refused", ":mission_waiting"}));
}

TEST_F(SiteTest, EventTimesCarryOnAfterARestart) {
  const auto mailbox = Connect();
  for (const double time_s : {100.0, 140.0}) Deliver(*mailbox, {.status = RobotStatus{.time_s = time_s}});
  Must(site_->Submit({}));
  Restart();
  Must(site_->Cancel(1));
  EXPECT_EQ(Must(site_->store().EventsAfter(0, 99)).back().event.time_s, 40);
}

TEST_F(SiteTest, RefusesASecondRobotOfOneNameAndKeepsTheFirst) {
  const auto mailbox = Connect();
  EXPECT_TRUE(absl::IsAlreadyExists(site_->Connect(SampleHello("a", 2), {}).status()));
  EXPECT_THAT(Deliver(*mailbox, Keyframes(1, 1)), ElementsAre(Stored(1, 1)));
}

TEST_F(SiteTest, CarriesOnWithItsMissionsAndEvents) {
  Must(site_->Cancel(Must(site_->Submit({})).id));
  Must(site_->Submit({.time_limit_s = 90}));
  Restart();
  EXPECT_EQ(Must(site_->FindMission(1)).state, MissionState::kCancelled);
  EXPECT_EQ(Must(site_->FindMission(2)).state, MissionState::kRunning);
  EXPECT_EQ(Must(site_->FindMission(2)).spec.time_limit_s, 90);
  EXPECT_EQ(Must(site_->Submit({})).id, 3);

  std::vector<std::string> kinds;
  for (const auto& [id, event] : Must(site_->store().EventsAfter(1, 3))) kinds.push_back(event.kind);
  EXPECT_THAT(kinds, ElementsAre("mission_started", "mission_ended", "mission_queued"));
}

TEST_F(SiteTest, DrawsTheSameMapAfterARestart) {
  Deliver(*Connect(), Keyframes(1, 25));
  ASSERT_TRUE(site_->Close().ok());
  const MapExport before = Must(site_->Export(0));
  Restart();
  const MapExport after = Must(site_->Export(0));
  EXPECT_GT(after.info.explored_m2, kPi * 1.8 * 1.8);
  EXPECT_TRUE(std::ranges::equal(after.snapshot->grid.cells(), before.snapshot->grid.cells()));
  EXPECT_LT(Distance(after.trajectories.at("a").back().pose, before.trajectories.at("a").back().pose), 1e-9);
}

TEST_F(SiteTest, TakesKeyframesWhileItsJobsAreStuck) {
  std::promise<void> release;
  std::atomic<bool> stuck = false;
  const auto stick = [&, released = release.get_future().share()](std::string_view, double) {
    stuck = true;
    released.wait();
  };
  site_.reset();
  site_ = Must(Site::Open({.database = folder_ / "site.db", .job_threads = 1, .on_job_done = stick}));
  const auto mailbox = Connect();
  Must(site_->Submit({}));
  RobotNews first = Keyframes(1, 15);
  first.status = {.time_s = 15, .last_keyframe = 15};
  Deliver(*mailbox, first);
  EXPECT_TRUE(Eventually([&] { return stuck.load(); }));

  RobotNews later = Keyframes(16, 30);
  later.status = {.time_s = 18, .last_keyframe = 30};
  EXPECT_TRUE(site_->Receive("a", later).ok());
  EXPECT_TRUE(site_->store().Flush().ok());
  const ServerNews news = *mailbox->Take({});
  EXPECT_THAT(news.receipts, ElementsAre(Stored(1, 30)));
  EXPECT_LE(news.directive->caught_up_time_s, 15);
  release.set_value();
  site_.reset();
}

}  // namespace
}  // namespace covey
