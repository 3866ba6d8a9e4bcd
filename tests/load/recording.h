// What a few agents sent to their server while they explored one block of a building, and the file that keeps it.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <string>
#include <vector>

#include "shared/messages/fleet.h"

namespace covey {

// What one step of an agent sent.
struct Dispatched {
  RobotStatus status;
  std::string keyframe;  // A covey.v1.Keyframe, or empty.
};

struct RecordedRobot {
  Hello hello;  // It has a start.
  std::vector<Dispatched> steps;
};

struct Recording {
  Point2 block_m = Point2::Zero();  // The building repeats after this far, along x and along y.
  std::vector<RecordedRobot> robots;
};

// The file is a line of text, and then messages that each follow their length: the block's size as a covey.v1.Point2,
// and each robot's covey.v1.LinkRequests in turn.
absl::Status SaveRecording(const Recording& recording, const std::filesystem::path& file);
absl::StatusOr<Recording> LoadRecording(const std::filesystem::path& file);

}  // namespace covey
