// Localises recorded frames in a saved map, with the engine that runs a robot.
#pragma once

#include <optional>
#include <vector>

#include "agent/agent.h"
#include "shared/grid/floor_plan.h"

namespace covey {

class LogLocalizer {
 public:
  LogLocalizer(const AgentOptions& options, FloorPlan plan, const std::optional<Pose2>& start);

  void Add(const SensorFrame& frame);

  struct Summary {
    std::optional<double> found_s;  // From the first frame until it was first sure.
    double moving_s = 0;            // How much of that time the robot moved.
    int unsure_frames = 0;
    int times_lost = 0;
  };
  const Summary& summary() const { return summary_; }

  // A pose for every frame, unless it never found itself. Where it was unsure, the pose is traced back from where it
  // next was sure, or else on from where it last was.
  std::vector<StampedPose> Path() const;

 private:
  Agent agent_;
  std::optional<Directive> directive_;  // Until the first frame.
  std::vector<StampedPose> local_path_;
  std::vector<std::optional<Pose2>> maps_from_local_;
  std::optional<double> began_s_;
  StampedPose last_odometry_;
  Summary summary_;
};

}  // namespace covey
