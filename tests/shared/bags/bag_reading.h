// Reading a bag to its end in a test.
#pragma once

#include <gmock/gmock.h>

#include "shared/bags/bag_reader.h"
#include "shared/status/status.h"
#include "tests/shared/bags/made/bag_bytes.h"
#include "tests/shared/bags/made/room_drive.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {

struct BagReading {
  std::vector<SensorFrame> frames;
  std::vector<std::string> warnings;
};

inline absl::StatusOr<BagReading> ReadToEnd(BagReader& reader) {
  for (BagReading reading;;) {
    COVEY_ASSIGN_OR_RETURN(std::optional<SensorFrame> frame, reader.Next());
    if (!frame) return BagReading{std::move(reading.frames), reader.warnings()};
    reading.frames.push_back(*std::move(frame));
  }
}

// Of its first robot.
inline absl::StatusOr<BagReading> ReadToEnd(const std::filesystem::path& path, const TopicWishes& wishes = {}) {
  COVEY_ASSIGN_OR_RETURN(std::vector<BagReader> readers, BagReader::Open(path, wishes));
  return ReadToEnd(readers.front());
}

// Whether these are the first frames of `RoomDrive`. The lidar's beam to its right ends on the wall ahead.
inline testing::AssertionResult FollowRoomDrive(std::span<const SensorFrame> frames) {
  for (int i = 0; const SensorFrame& frame : frames) {
    const Scan& scan = frame.scans.at(0);
    const Point2 wall = frame.odom_from_body * scan.PointInBody(scan.ranges_m.size() / 4);
    const double error = (wall - Point2(5, 0)).norm() + Distance(frame.odom_from_body, {0.05 * i, 0, 0}) +
                         std::abs(frame.stamp_s - 1000 - 0.1 * i) + std::abs(frame.time_s - 0.1 * i);
    if (!(error < 1e-5)) return testing::AssertionFailure() << "frame " << i << " is out by " << error;
    ++i;
  }
  return testing::AssertionSuccess();
}

class MadeBag : public testing::Test {
 protected:
  static constexpr int kScans = 24;

  void ExpectWhole(const std::filesystem::path& path, const TopicWishes& wishes = {}) const {
    SCOPED_TRACE(path);
    const BagReading reading = Must(ReadToEnd(path, wishes));
    EXPECT_EQ(reading.frames.size(), kScans);
    EXPECT_TRUE(FollowRoomDrive(reading.frames));
    EXPECT_THAT(reading.warnings, testing::IsEmpty());
  }
  std::string ErrorFor(std::string_view bytes) const { return ErrorOf(ReadToEnd(folder_.Write("bag", bytes))); }

  ScratchFolder folder_;
  const BagMessages drive_ = RoomDrive(kScans, 360);
};

}  // namespace covey
