#include "sim/scenery.h"

#include <algorithm>

namespace covey {
namespace {

constexpr double kPersonHeightM = 1.8;
constexpr double kPersonalSpaceM = 0.3;

// Where a walker is after pacing `walked_m`, there and back.
Outline OutlineAfter(const Walker& walker, double walked_m) {
  const std::vector<Point2>& path = walker.path;
  double length_m = 0;
  for (size_t i = 1; i < path.size(); ++i) length_m += (path[i] - path[i - 1]).norm();
  double left_m = length_m > 0 ? std::abs(std::remainder(walked_m, 2 * length_m)) : 0;
  Point2 position = path.front();
  for (size_t i = 1; i < path.size() && left_m > 0; ++i) {
    const Point2 leg = path[i] - path[i - 1];
    position += leg.normalized() * std::min(left_m, leg.norm());
    left_m -= leg.norm();
  }
  return {Footprint::Disc(walker.radius_m), Pose2(position, 0)};
}

}  // namespace

Scenery::Scenery(const World& world) : walls_(world.floor, world.world_from_floor) {
  for (const Shape& shape : world.shapes) {
    fixtures_.push_back({shape, Outline(shape.outline, shape.world_from_shape), shape.ExistsAt(0)});
  }
  for (const Walker& walker : world.walkers) people_.push_back({walker, OutlineAfter(walker, 0)});
}

void Scenery::Advance(double time_s, double seconds, std::span<const Outline> robots) {
  for (Fixture& fixture : fixtures_) {
    const auto is_in_it = [&](const Outline& robot) { return robot.Overlaps(fixture.outline); };
    fixture.present = fixture.shape.ExistsAt(time_s) && (fixture.present || std::ranges::none_of(robots, is_in_it));
  }
  for (Person& person : people_) {
    const double walked_m = person.walked_m + person.walker.speed_mps * seconds;
    const Outline next = OutlineAfter(person.walker, walked_m);
    const auto is_in_the_way = [&](const Outline& robot) {
      const double distance_m = robot.DistanceTo(next.centre());
      return distance_m < next.radius_m() + kPersonalSpaceM && distance_m < robot.DistanceTo(person.outline.centre());
    };
    if (std::ranges::any_of(robots, is_in_the_way)) continue;
    person.walked_m = walked_m;
    person.outline = next;
  }
}

std::vector<const Outline*> Scenery::ThingsAt(double height_m) const {
  std::vector<const Outline*> things;
  for (const auto& [shape, outline, present] : fixtures_) {
    if (present && shape.z_min_m <= height_m && height_m <= shape.z_max_m) things.push_back(&outline);
  }
  for (const Person& person : people_) {
    if (height_m <= kPersonHeightM) things.push_back(&person.outline);
  }
  return things;
}

std::vector<Prism> Scenery::Prisms() const {
  std::vector<Prism> prisms;
  for (const auto& [shape, outline, present] : fixtures_) {
    if (present) prisms.push_back({&outline, shape.z_min_m, shape.z_max_m});
  }
  for (const Person& person : people_) prisms.push_back({&person.outline, 0, kPersonHeightM});
  return prisms;
}

std::optional<std::string_view> Scenery::Obstruction(const RobotProfile& robot, const Pose2& world_from_body) const {
  if (walls_.Overlap(robot.footprint, world_from_body)) return "a wall or unknown space";
  const Outline body(robot.footprint, world_from_body);
  for (const auto& [shape, outline, present] : fixtures_) {
    if (!present || shape.z_min_m >= robot.height_m || !body.Overlaps(outline)) continue;
    if (shape.z_max_m <= 0) return "a hole";
    return shape.outline.corners.empty() ? "a cylinder" : "a box";
  }
  for (const Person& person : people_) {
    if (body.Overlaps(person.outline)) return "a walker";
  }
  return std::nullopt;
}

bool Scenery::IsOverHole(const Outline& spot) const {
  return std::ranges::any_of(fixtures_, [&](const Fixture& fixture) {
    return fixture.present && fixture.shape.z_max_m <= 0 && spot.Overlaps(fixture.outline);
  });
}

}  // namespace covey
