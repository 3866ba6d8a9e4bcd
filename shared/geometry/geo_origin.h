// Where a map lies on the Earth.
#pragma once

#include "shared/geometry/pose2.h"

namespace covey {

// On the WGS 84 ellipsoid.
struct LatLon {
  double latitude_deg = 0;
  double longitude_deg = 0;

  bool operator==(const LatLon&) const = default;
};

struct GeoOrigin {
  LatLon place;    // Of the map's origin.
  double yaw = 0;  // Of the map's x axis, anticlockwise from east.

  // The map is the plane that touches the ellipsoid at its origin.
  Point2 InMap(const LatLon& point) const;
  LatLon OnEarth(const Point2& in_map) const;

  bool operator==(const GeoOrigin&) const = default;
};

}  // namespace covey
