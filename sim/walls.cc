#include "sim/walls.h"

#include <algorithm>
#include <limits>

#include "sim/outline.h"

namespace covey {
namespace {

constexpr double kNoWall = std::numeric_limits<double>::infinity();

// A ray along one axis, in cells, mirrored if need be so that it always goes up.
struct RayAxis {
  RayAxis(double from, double direction)
      : mirror(direction < 0 ? -1 : 0),
        start(direction < 0 ? -from : from),
        slope(std::abs(direction)),
        stride(1 / std::max(slope, 1e-30)),
        cell(FloorToInt(from) ^ mirror) {}

  int GridCell() const { return cell ^ mirror; }
  double LengthTo(int edge) const { return (edge - start) * stride; }
  // Follows the ray for `length`, which ends short of the edge that is `room` cells on.
  void Follow(double length, int room) { cell = std::clamp(FloorToInt(start + length * slope), cell, cell + room - 1); }

  int mirror;
  double start;
  double slope;
  double stride;
  int cell;
};

}  // namespace

Walls::Walls(const OccupancyGrid& floor, const Pose2& world_from_floor)
    : floor_from_world_(world_from_floor.Inverse()), room_(floor.layout()) {
  const auto relax = [&](Cell cell, int back) {
    const auto room = [&](int dx, int dy) -> int { return room_.ValueOr(cell + Cell{dx, dy}, 0); };
    const int least = std::min({room(back, 0), room(-1, back), room(0, back), room(1, back)});
    room_[cell] = static_cast<uint8_t>(std::min<int>(room_[cell], least + 1));
  };
  std::ranges::transform(floor.cells(), room_.cells().begin(),
                         [](Occupancy cell) { return cell == Occupancy::kFree ? 255 : 0; });
  for (int y = 0; y < room_.height(); ++y) {
    for (int x = 0; x < room_.width(); ++x) relax({x, y}, -1);
  }
  for (int y = room_.height() - 1; y >= 0; --y) {
    for (int x = room_.width() - 1; x >= 0; --x) relax({x, y}, 1);
  }
}

bool Walls::OnGrid(const Point2& point) const {
  const Point2 cells = (floor_from_world_ * point - room_.layout().origin) / room_.layout().resolution_m;
  return cells.x() >= 0 && cells.y() >= 0 && cells.x() < room_.width() && cells.y() < room_.height();
}

double Walls::RangeAlong(const Point2& origin, const Point2& direction, double limit_m) const {
  const double resolution_m = room_.layout().resolution_m;
  const Point2 from = (floor_from_world_ * origin - room_.layout().origin) / resolution_m;
  const Point2 heading = floor_from_world_.Rotate(direction);
  RayAxis x(from.x(), heading.x());
  RayAxis y(from.y(), heading.y());
  const double limit = limit_m / resolution_m;
  for (double length = 0; length <= limit;) {
    const int room = room_.ValueOr({x.GridCell(), y.GridCell()}, 0);
    if (room == 0) return length * resolution_m;
    // Leave the free square by one side, never by a corner, so that a diagonal wall has no gaps.
    const double by_x = x.LengthTo(x.cell + room);
    const double by_y = y.LengthTo(y.cell + room);
    length = std::min(by_x, by_y);
    if (by_x < by_y) {
      x.cell += room;
      y.Follow(length, room);
    } else {
      y.cell += room;
      x.Follow(length, room);
    }
  }
  return kNoWall;
}

bool Walls::Overlap(const Footprint& footprint, const Pose2& world_from_body) const {
  if (!OnGrid(world_from_body.position())) return true;
  const GridLayout& layout = room_.layout();
  const Pose2 floor_from_body = floor_from_world_ * world_from_body;
  const double radius_m = footprint.OuterRadius();
  if ((room_.ValueOr(layout.CellAt(floor_from_body.position()), 0) - 1) * layout.resolution_m >= radius_m) return false;

  const Outline body(footprint, floor_from_body);
  const Footprint square = Footprint::Rectangle(layout.resolution_m, layout.resolution_m);
  const Cell first = layout.CellAt(body.centre() - Point2::Constant(radius_m));
  const Cell last = layout.CellAt(body.centre() + Point2::Constant(radius_m));
  for (int y = first.y; y <= last.y; ++y) {
    for (int x = first.x; x <= last.x; ++x) {
      const Point2 centre = layout.CentreOf({x, y});
      if (room_.ValueOr({x, y}, 0) > 0 || body.DistanceTo(centre) > layout.resolution_m) continue;
      if (body.Overlaps(Outline(square, Pose2(centre, 0)))) return true;
    }
  }
  return false;
}

}  // namespace covey
