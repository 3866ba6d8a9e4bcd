// Scans as oriented points on the surfaces that they struck.
#pragma once

#include <span>
#include <vector>

#include "shared/geometry/pose2.h"
#include "shared/messages/keyframe.h"

namespace covey {

struct SurfacePoint {
  Eigen::Vector2f position;
  // Of unit length, towards the side that was seen, which keeps the two faces of a thin wall apart.
  Eigen::Vector2f normal;
  // The surface is straight here, so the point could slide along it. Otherwise it is a corner, a leg or clutter, and
  // `normal` only points back at the sensor.
  bool on_line = false;
};

using SurfacePoints = std::vector<SurfacePoint>;

// The returns of `scans` in the body frame, thinned so that near surfaces do not outvote far ones.
SurfacePoints ExtractSurfacePoints(std::span<const PackedScan> scans);

// The first point in each square of this size.
SurfacePoints Thin(std::span<const SurfacePoint> points, double spacing_m);

// At most `count` of the points, evenly through the list.
SurfacePoints Sample(std::span<const SurfacePoint> points, size_t count);

inline SurfacePoint operator*(const Pose2& a_from_b, const SurfacePoint& point) {
  return {(a_from_b * point.position.cast<double>().eval()).cast<float>(),
          a_from_b.Rotate(point.normal.cast<double>()).cast<float>(), point.on_line};
}

}  // namespace covey
