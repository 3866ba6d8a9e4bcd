#include "agent/control/teb/homotopy.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "shared/grid/distance_transform.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kDetourM = 1.2;       // To each side of the course, beyond the body's own width.
constexpr double kLongestShare = 1.3;  // Of the cost of the best path.
constexpr int kMostPathsTried = 10;
constexpr int kTriedCells = 3;  // A path through a cell this near to one that was tried would be the same way.

// Where `mover` will be when it is nearest to a robot that follows the course.
Point2 MeetingPlace(const NearbyRobot& mover, const BandScene& scene) {
  Point2 place = mover.position;
  double least_m = (place - scene.course.front()).norm();
  const double length_m = LengthOf(scene.course);
  for (int step = 1; step * scene.spacing_m < length_m; ++step) {
    const Point2 there = mover.position + mover.velocity * (step * scene.spacing_m / scene.top_speed_mps);
    const double apart_m = (there - PointAlong(scene.course, step * scene.spacing_m)).norm();
    if (apart_m >= least_m) continue;
    least_m = apart_m;
    place = there;
  }
  return place;
}

// Coarse, since the optimiser makes a path fit.
CostGrid CostsAround(const BandScene& scene) {
  const double half_width_m = scene.fixed.outline().half_width_m();
  Point2 low = scene.start.local_from_body.position();
  Point2 high = low;
  for (const Point2& corner : scene.course) {
    low = low.cwiseMin(corner);
    high = high.cwiseMax(corner);
  }
  const double border_m = kDetourM + half_width_m;
  const Point2 size = (high - low).array() + 2 * border_m;
  const double cell_m = std::max(0.55 * half_width_m, size.maxCoeff() / 80);
  const GridLayout layout{.origin = low.array() - border_m,
                          .resolution_m = cell_m,
                          .width = static_cast<int>(size.x() / cell_m) + 1,
                          .height = static_cast<int>(size.y() / cell_m) + 1};
  Grid<uint8_t> marks(layout);
  const auto mark = [&](const Point2& point) {
    if (layout.Contains(layout.CellAt(point))) marks[layout.CellAt(point)] = 1;
  };
  std::ranges::for_each(scene.fixed.points(), mark);
  for (const NearbyRobot& mover : scene.movers) {
    constexpr int kOnRim = 12;
    const Point2 place = MeetingPlace(mover, scene);
    for (int i = 0; i < kOnRim; ++i) mark(place + mover.radius_m * UnitVector(2 * kPi * i / kOnRim));
  }
  const Inflation inflation{.blocked_m = half_width_m + scene.margin_m + cell_m / 4, .decay_m = 0.1, .peak = 1.5};
  return Inflate(DistanceTransform(marks, inflation.Reach()), inflation);
}

void MarkTried(const CellPath& path, Grid<uint8_t>& tried) {
  for (const Cell cell : path) {
    for (int y = cell.y - kTriedCells; y <= cell.y + kTriedCells; ++y) {
      for (int x = cell.x - kTriedCells; x <= cell.x + kTriedCells; ++x) {
        if (tried.layout().Contains({x, y})) tried[{x, y}] = 1;
      }
    }
  }
}

}  // namespace

bool AreSameWay(const Signature& a, const Signature& b) {
  return std::ranges::equal(a, b, [](double one, double other) { return std::abs(one - other) < 0.5; });
}

Signature Homotopy::Of(const Band& band) const {
  Signature signature(posts_.size());
  // Ways with the same ends wind alike round a post if they cross the ray from it towards +y alike.
  for (size_t i = 0; i < band.size(); ++i) {
    const Point2& from = band[i].local_from_body.position();
    const Point2& to = i + 1 < band.size() ? band[i + 1].local_from_body.position() : scene_->goal();
    const double direction = from.x() < to.x() ? 1 : -1;
    for (size_t post = 0; post < posts_.size(); ++post) {
      const Point2& place = posts_[post];
      if ((from.x() < place.x()) == (to.x() < place.x())) continue;
      if (direction * Cross(to - from, place - from) < 0) signature[post] += direction;
    }
  }
  for (const NearbyRobot& mover : scene_->movers) {
    const auto bearing_at = [&](const Knot& knot) {
      return Bearing(knot.local_from_body.position() - mover.position - mover.velocity * knot.time_s);
    };
    double angle = 0;
    for (size_t i = 1; i < band.size(); ++i) angle += WrapAngle(bearing_at(band[i]) - bearing_at(band[i - 1]));
    signature.push_back(angle / (2 * kPi));
  }
  return signature;
}

Signature Homotopy::Of(std::span<const Point2> path) const {
  Band band = {{scene_->start.local_from_body, 0}};
  for (const Point2& corner : path) {
    const double leg_m = (corner - band.back().local_from_body.position()).norm();
    band.push_back({Pose2(corner, 0), band.back().time_s + leg_m / scene_->top_speed_mps});
  }
  return Of(band);
}

// Floods the floor from both ends, which gives the cheapest path through every cell, and tries those cheapest first.
std::vector<Point2> Homotopy::FindOtherWay(std::span<const Signature> known) const {
  const CostGrid costs = CostsAround(*scene_);
  const GridLayout& layout = costs.layout();
  const Point2& position = scene_->start.local_from_body.position();
  const Cell goal = NearestOpenCell(costs, scene_->goal(), kDetourM / 2).value_or(layout.CellAt(scene_->goal()));
  const Cell start = NearestOpenCell(costs, position, 2 * layout.resolution_m).value_or(layout.CellAt(position));
  const CostField outward = CostField::Flood(costs, start);
  if (!outward.Reaches(goal)) return {};
  const auto most_m = static_cast<float>(kLongestShare * outward.CostTo(goal));
  const CostField homeward = CostField::Flood(costs, goal, most_m);

  std::vector<std::pair<float, Cell>> vias;
  for (size_t index = 0; index < layout.size(); ++index) {
    const Cell cell = layout.CellOf(index);
    const float cost_m = outward.CostTo(cell) + homeward.CostTo(cell);
    if (cost_m <= most_m) vias.emplace_back(cost_m, cell);
  }
  std::ranges::sort(vias);

  Grid<uint8_t> tried(layout);
  int tries = 0;
  for (const auto& [cost_m, via] : vias) {
    if (tried[via] != 0) continue;
    if (++tries > kMostPathsTried) break;
    CellPath cells = outward.PathTo(via);
    const CellPath rest = homeward.PathTo(via);
    cells.insert(cells.end(), rest.rbegin() + 1, rest.rend());
    MarkTried(cells, tried);
    std::vector<Point2> path = SimplifyToLegs(costs, cells);
    path.front() = position;
    path.push_back(scene_->goal());
    const Signature signature = Of(path);
    if (std::ranges::none_of(known, [&](const Signature& way) { return AreSameWay(way, signature); })) return path;
  }
  return {};
}

}  // namespace covey
