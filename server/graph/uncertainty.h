// How well a graph knows one pose from another.
#pragma once

#include <optional>
#include <vector>

#include "server/graph/pose_graph.h"
#include "shared/geometry/uncertain_pose.h"

namespace covey {

// Adds up covariance along the surest chain of constraints. Other chains only add knowledge, so this errs on the wide
// side, and it costs one shortest-path search where the exact answer would cost a factorisation.
class GraphUncertainty {
 public:
  explicit GraphUncertainty(const PoseGraph& graph);

  // For each pose, `pose_from_target`; absent where no constraints connect the two.
  std::vector<std::optional<UncertainPose>> Locate(int target) const;

 private:
  struct Link {
    int neighbour = 0;
    int constraint = 0;
  };

  std::vector<Pose2> poses_;
  std::vector<Eigen::Matrix3d> covariances_;  // Of each constraint, in the graph's frame.
  std::vector<std::vector<Link>> links_;
};

}  // namespace covey
