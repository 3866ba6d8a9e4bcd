#include "agent/localization/keyframe_gate.h"

#include <utility>

#include "shared/geometry/uncertain_pose.h"

namespace covey {

std::optional<Keyframe> KeyframeGate::Pass(std::optional<Keyframe> keyframe, bool is_open) {
  constexpr double kAnywhereM = 100;
  if (!is_open) Break();
  if (!is_open || !keyframe) return std::nullopt;
  if (std::exchange(broken_, false) && sequence_ > 0) {
    ++added_submaps_;
    keyframe->step_covariance = Covariance(kAnywhereM, kPi);
  }
  keyframe->sequence = ++sequence_;
  keyframe->submap += added_submaps_;
  return keyframe;
}

}  // namespace covey
