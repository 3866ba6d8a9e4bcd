#include "shared/geometry/geo_origin.h"

#include <GeographicLib/LocalCartesian.hpp>

namespace covey {

Point2 GeoOrigin::InMap(const LatLon& point) const {
  Point2 east_north;
  double up_m = 0;
  GeographicLib::LocalCartesian(place.latitude_deg, place.longitude_deg)
      .Forward(point.latitude_deg, point.longitude_deg, 0, east_north.x(), east_north.y(), up_m);
  return Pose2(0, 0, yaw).Unrotate(east_north);
}

LatLon GeoOrigin::OnEarth(const Point2& in_map) const {
  const Point2 east_north = Pose2(0, 0, yaw).Rotate(in_map);
  LatLon point;
  double height_m = 0;
  GeographicLib::LocalCartesian(place.latitude_deg, place.longitude_deg)
      .Reverse(east_north.x(), east_north.y(), 0, point.latitude_deg, point.longitude_deg, height_m);
  return point;
}

}  // namespace covey
