// The last half minute of odometry, to be read at any time within it.
#pragma once

#include <deque>
#include <optional>

#include "shared/geometry/pose2.h"

namespace covey {

// A stamp that goes back by more than this is a clock being set, and not a late message.
inline constexpr double kStampJumpS = 1;

struct OdometrySample {
  double stamp_s = 0;
  Pose2 odom_from_body;
  Twist2 velocity;
  double arrived_s = 0;  // On the receiver's clock.
};

class OdometryTrack {
 public:
  // A sample with no velocity gets that of the poses before it.
  void Add(OdometrySample sample);
  void Clear() { samples_.clear(); }

  // Between two samples, or a quarter of a second beyond either end.
  std::optional<OdometrySample> At(double stamp_s) const;

  // From `stamp_s` on, or back for negative `seconds`. Nothing if that is too short to tell.
  std::optional<Twist2> MeanVelocity(double stamp_s, double seconds) const;

  bool empty() const { return samples_.empty(); }
  const OdometrySample& newest() const { return samples_.back(); }

 private:
  Twist2 VelocityOf(const OdometrySample& sample) const;

  std::deque<OdometrySample> samples_;  // In order of stamp.
};

}  // namespace covey
