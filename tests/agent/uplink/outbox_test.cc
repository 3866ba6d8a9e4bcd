#include "agent/uplink/outbox.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "agent/uplink/outbox_writer.h"
#include "shared/rpc/encoding.h"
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
using testing::Pair;

// The boot and the sequence number of each.
std::vector<std::pair<uint64_t, uint64_t>> Contents(Outbox& outbox, int64_t after = 0) {
  std::vector<std::pair<uint64_t, uint64_t>> contents;
  for (const OutboxEntry& entry : Must(outbox.EntriesAfter(after, 10000))) {
    contents.emplace_back(entry.boot, Must(DecodeKeyframe(entry.keyframe)).sequence);
  }
  return contents;
}

class OutboxTest : public testing::Test {
 protected:
  Outbox Boot(const std::optional<Pose2>& start = Pose2(1, 2, 0)) {
    Hello hello = SampleHello("robot1", 10);
    hello.start = start;
    return Must(Outbox::Open(folder_ / "state", hello));
  }

  ScratchFolder folder_;
};

TEST_F(OutboxTest, KeepsKeyframesThroughARebootUntilTheyAreDelivered) {
  ASSERT_TRUE(Boot().Commit({.keyframes = {SampleKeyframe(1), SampleKeyframe(2)}}).ok());
  Outbox outbox = Boot();
  ASSERT_TRUE(outbox.Commit({.keyframes = {SampleKeyframe(1)}, .delivered = {{10, 1}}}).ok());
  EXPECT_THAT(Contents(outbox), ElementsAre(Pair(10, 2), Pair(11, 1)));
  EXPECT_THAT(Must(outbox.EarlierBoots(5)), ElementsAre(testing::Field(&Hello::boot, 10)));

  ASSERT_TRUE(outbox.Commit({.delivered = {{10, 2}}}).ok());
  EXPECT_THAT(Contents(outbox), ElementsAre(Pair(11, 1)));
  EXPECT_THAT(Must(outbox.EarlierBoots(5)), IsEmpty());
}

TEST_F(OutboxTest, NumbersEachBootAboveTheLastThoughTheClockStandsStill) {
  for (const uint64_t expected : {10, 11, 12}) EXPECT_EQ(Boot().hello().boot, expected);
}

TEST_F(OutboxTest, ASenderResumesAfterAnEntryThatHasBeenDeleted) {
  Outbox outbox = Boot();
  ASSERT_TRUE(outbox.Commit({.keyframes = {SampleKeyframe(1)}}).ok());
  const int64_t sent = Must(outbox.EntriesAfter(0, 1)).at(0).id;
  ASSERT_TRUE(outbox.Commit({.keyframes = {SampleKeyframe(2)}, .delivered = {{10, 1}}}).ok());
  EXPECT_THAT(Contents(outbox, sent), ElementsAre(Pair(10, 2)));
}

TEST_F(OutboxTest, ARebootedRobotStartsWhereItLastWasAndNotWhereItsFlagSays) {
  ASSERT_TRUE(Boot().Commit({.keyframes = {SampleKeyframe(1)}, .map_from_body = Pose2(7, 8, 1)}).ok());
  EXPECT_EQ(Boot().hello().start->AsVector(), Eigen::Vector3d(7, 8, 1));
  EXPECT_EQ(Boot(std::nullopt).hello().start->AsVector(), Eigen::Vector3d(7, 8, 1));
}

TEST_F(OutboxTest, AStartMayBeCorrectedUntilTheFirstKeyframe) {
  Boot(Pose2(1, 2, 0));
  EXPECT_EQ(Boot(Pose2(3, 4, 0)).hello().start->x(), 3);
}

TEST_F(OutboxTest, APoseInAMapOfTheRobotsOwnIsNoStart) {
  ASSERT_TRUE(Boot(std::nullopt).Commit({.keyframes = {SampleKeyframe(1)}, .map_from_body = Pose2(7, 8, 1)}).ok());
  EXPECT_FALSE(Boot().hello().start.has_value());
}

TEST_F(OutboxTest, IsRefusedToAnotherRobot) {
  ASSERT_TRUE(Boot().Commit({.keyframes = {SampleKeyframe(1)}}).ok());
  EXPECT_THAT(ErrorOf(Outbox::Open(folder_ / "state", SampleHello("robot2", 20))),
              HasSubstr("belongs to the robot \"robot1\""));
  Outbox outbox = Boot();
  EXPECT_THAT(Contents(outbox), ElementsAre(Pair(10, 1)));
}

TEST_F(OutboxTest, AFullDiskStopsTheRobotAndLosesNothing) {
  uint64_t made = 0;
  {
    OutboxWriter writer(Boot(), [] {});
    {
      const FullDisk full;
      while (writer.CheckRoom().ok()) writer.Add(SampleKeyframe(++made));
      ASSERT_TRUE(Eventually([&] { return ErrorOf(writer.CheckRoom()).starts_with("cannot write the outbox"); }));
    }
    ASSERT_TRUE(Eventually([&] { return writer.CheckRoom().ok(); }));
    writer.Add(SampleKeyframe(++made));
  }
  Outbox outbox = Boot();
  EXPECT_EQ(Contents(outbox).size(), made);
}

}  // namespace
}  // namespace covey
