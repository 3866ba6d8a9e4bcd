#include "shared/messages/keep_out.h"

#include <string>

#include "shared/geometry/zone.h"

namespace covey {
namespace {

constexpr const char* kZonePrefix = "zone.";

}  // namespace

void AddKeepOut(const Polygon& zone, size_t number, Directive& directive) {
  const std::string name = kZonePrefix + std::to_string(number);
  for (const Point2& corner : zone) directive.neighbours.push_back({.robot = name, .map_from_body = Pose2(corner, 0)});
}

std::vector<Polygon> KeepOutOf(const Directive& directive) {
  std::vector<Polygon> zones;
  std::string name;
  for (const Neighbour& corner : directive.neighbours) {
    if (!IsKeepOutCorner(corner)) continue;
    if (corner.robot != name) zones.emplace_back();
    name = corner.robot;
    zones.back().push_back(corner.map_from_body.position());
  }
  return zones;
}

std::vector<Polygon> KeepOutOf(const MapNotes& notes) {
  std::vector<Polygon> zones;
  for (const NamedZone& zone : notes.zones) {
    if (!zone.max_speed_mps) zones.push_back(Grown(zone.outline, kKeepOutMarginM));
  }
  return zones;
}

bool IsKeepOutCorner(const Neighbour& neighbour) {
  return neighbour.radius_m == 0 && neighbour.robot.starts_with(kZonePrefix);
}

}  // namespace covey
