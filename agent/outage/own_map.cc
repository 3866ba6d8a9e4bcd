#include "agent/outage/own_map.h"

#include <Eigen/Geometry>
#include <algorithm>

namespace covey {
namespace {

constexpr size_t kMostViews = 1000;  // About 200 m of driving.
constexpr size_t kViewsInStep = 25;

}  // namespace

void OwnMap::Remember(const Keyframe& keyframe) {
  views_.push_back({keyframe.local_from_body(), keyframe.scans});
  if (views_.size() <= kMostViews) return;
  views_.pop_front();
  if (drawn_ > 0) --drawn_;
}

bool OwnMap::DrawMore() {
  for (const size_t end = std::min(views_.size(), drawn_ + kViewsInStep); drawn_ < end; ++drawn_) {
    for (const PackedScan& scan : views_[drawn_].scans) evidence_.Insert(scan, views_[drawn_].local_from_body);
  }
  return drawn_ == views_.size();
}

void OwnMap::Undraw() {
  evidence_ = EvidenceGrid(kResolutionM);
  drawn_ = 0;
}

OccupancyGrid OwnMap::Around(const Point2& centre, double reach_m) const {
  constexpr int kSide = EvidenceGrid::kTileCells;
  const GridLayout lattice = evidence_.tile_lattice();
  const auto is_near = [&](Cell tile) {
    return (lattice.CentreOf(tile) - centre).lpNorm<Eigen::Infinity>() <= reach_m + lattice.resolution_m / 2;
  };
  const Cell middle = lattice.CellAt(centre);
  Eigen::AlignedBox2i box(Eigen::Vector2i(middle.x, middle.y));
  for (const auto& [at, tile] : evidence_.tiles()) {
    if (is_near(at)) box.extend(Eigen::Vector2i(at.x, at.y));
  }
  OccupancyGrid grid({.origin = box.min().cast<double>() * lattice.resolution_m,
                      .resolution_m = kResolutionM,
                      .width = (box.sizes().x() + 1) * kSide,
                      .height = (box.sizes().y() + 1) * kSide});
  for (const auto& [at, tile] : evidence_.tiles()) {
    if (!is_near(at)) continue;
    const Cell corner{(at.x - box.min().x()) * kSide, (at.y - box.min().y()) * kSide};
    for (int y = 0; y < kSide; ++y) {
      for (int x = 0; x < kSide; ++x) grid[corner + Cell{x, y}] = tile.At({x, y});
    }
  }
  return grid;
}

std::vector<Point2> OwnMap::Trail() const {
  std::vector<Point2> trail;
  trail.reserve(views_.size());
  for (const View& view : views_) trail.push_back(view.local_from_body.position());
  return trail;
}

}  // namespace covey
