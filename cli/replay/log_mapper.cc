#include "cli/replay/log_mapper.h"

#include <algorithm>

namespace covey {

std::vector<StampedPose> FollowKeyframes(std::vector<StampedPose> path, std::span<const size_t> keyframes,
                                         std::span<const StampedPose> optimized) {
  std::vector<Pose2> map_from_local;
  for (size_t k = 0; k < keyframes.size(); ++k) {
    map_from_local.push_back(optimized[k].pose * path[keyframes[k]].pose.Inverse());
  }
  size_t before = 0;
  for (size_t i = 0; i < path.size(); ++i) {
    if (before + 1 < keyframes.size() && keyframes[before + 1] <= i) ++before;
    const size_t after = std::min(before + 1, keyframes.size() - 1);
    const double share =
        i > keyframes[before] && after > before
            ? static_cast<double>(i - keyframes[before]) / static_cast<double>(keyframes[after] - keyframes[before])
            : 0;
    path[i].pose = Interpolate(map_from_local[before] * path[i].pose, map_from_local[after] * path[i].pose, share);
  }
  return path;
}

}  // namespace covey
