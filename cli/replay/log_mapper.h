// What `covey slam` needs of a way of mapping recorded frames.
#pragma once

#include <absl/status/status.h>

#include <span>
#include <string>
#include <vector>

#include "server/mapping/mapper.h"
#include "shared/formats/map_folder.h"
#include "shared/messages/robot.h"

namespace covey {

class LogMapper {
 public:
  virtual ~LogMapper() = default;

  // Frames from now on are of this robot, whose start is unknown.
  virtual absl::Status StartRobot(const std::string& name) = 0;
  virtual absl::Status Add(const SensorFrame& frame) = 0;

  // Whether any frame of this robot has had a scan to map from.
  virtual bool HasKeyframe() const = 0;

  // Each trajectory has a pose for every frame, and the first robot's map comes first.
  virtual std::vector<MapWithPaths> Finish(Coverage coverage) = 0;

  virtual MappingCounts counts() = 0;
};

// Moves each pose of `path` as the keyframes before and after it were moved, in proportion. `keyframes` are indices
// into it, and `optimized` says where each now is.
std::vector<StampedPose> FollowKeyframes(std::vector<StampedPose> path, std::span<const size_t> keyframes,
                                         std::span<const StampedPose> optimized);

}  // namespace covey
