// The space that a few scans saw through, kept as the scans themselves.
#pragma once

#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/matching/surface_points.h"
#include "shared/messages/keyframe.h"

namespace covey {

class FreeSpace {
 public:
  // `scan` must outlive this object.
  void Add(const PackedScan& scan, const Pose2& space_from_body) {
    sweeps_.push_back({&scan, (space_from_body * scan.body_from_sensor).Inverse()});
  }

  // Whether beams went through this piece of surface, and ended well beyond it.
  bool Holds(const SurfacePoint& point) const;

 private:
  struct Sweep {
    const PackedScan* scan;
    Pose2 sensor_from_space;
  };

  std::vector<Sweep> sweeps_;
};

}  // namespace covey
