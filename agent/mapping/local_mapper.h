// Submap SLAM on the robot: tracks the body in a local frame that never jumps, and cuts its scans into keyframes.
#pragma once

#include <memory>
#include <optional>

#include "shared/config/option_table.h"
#include "shared/geometry/pose2.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/robot.h"

namespace covey {

struct LocalMapperOptions {
  void Declare(const OptionTable& table);
};

class LocalMapper {
 public:
  explicit LocalMapper(const LocalMapperOptions& options);
  ~LocalMapper();

  // Follows the robot through one frame, whose returns from other robots should already be NaN. Returns a keyframe if
  // the robot has moved or the scene has changed since the last one.
  std::optional<Keyframe> Update(const SensorFrame& frame);

  // The local frame is the body's at the first frame.
  const Pose2& local_from_body() const;
};

}  // namespace covey
