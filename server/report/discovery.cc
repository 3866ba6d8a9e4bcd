#include "server/report/discovery.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

namespace covey {
namespace {

std::vector<SeenRun> RunsOf(const Grid<SeenCell>& pixels) {
  std::vector<SeenRun> runs;
  for (const SeenCell& pixel : pixels.cells()) {
    if (runs.empty() || runs.back().cell != pixel) runs.push_back({0, pixel});
    ++runs.back().length;
  }
  return runs;
}

}  // namespace

Discovery::Discovery(double resolution_m, const FloorPlan* saved)
    : evidence_(resolution_m),
      underlay_(saved != nullptr ? std::make_unique<const Underlay>(*saved, resolution_m) : nullptr) {}

void Discovery::Insert(const PackedScan& scan, const Pose2& map_from_body, FirstSight sight) {
  evidence_.Insert(scan, map_from_body);
  for (const Cell tile : evidence_.TakeTouched()) {
    const auto& log_odds = evidence_.tiles().at(tile).log_odds;
    SightTile& sights = sights_[tile];
    for (size_t i = 0; i < log_odds.size(); ++i) {
      if (sights.seen[i] || log_odds[i] == 0) continue;
      sights.seen[i] = true;
      sights.first[i] = sight;
    }
  }
}

void Discovery::VisitTile(Cell tile, absl::FunctionRef<void(Cell, const SeenCell&)> visit) const {
  const GridLayout lattice{.resolution_m = evidence_.resolution_m()};
  const auto sights = sights_.find(tile);
  const EvidenceGrid::Tile* const seen = sights == sights_.end() ? nullptr : &evidence_.tiles().at(tile);
  for (int y = 0; y < kSide; ++y) {
    const Cell first{tile.x * kSide, tile.y * kSide + y};
    std::array<Occupancy, kSide> row{};
    std::array<Occupancy, kSide> saved{};
    for (int x = 0; seen != nullptr && x < kSide; ++x) row[x] = seen->At({x, y});
    if (underlay_) {
      underlay_->ShowThrough(lattice.CentreOf(first), row);
      underlay_->ShowThrough(lattice.CentreOf(first), saved);
    }
    for (int x = 0; x < kSide; ++x) {
      if (row[x] == Occupancy::kUnknown) continue;
      const bool is_new = saved[x] == Occupancy::kUnknown;
      visit(first + Cell{x, 0}, {row[x], is_new ? sights->second.first[y * kSide + x] : FirstSight{}});
    }
  }
}

void Discovery::ForEachKnown(absl::FunctionRef<void(Cell, const SeenCell&)> visit) const {
  std::set<Cell> tiles;
  for (const auto& [tile, sights] : sights_) tiles.insert(tile);
  if (underlay_) {
    const GridLayout& cells = underlay_->grid().layout();
    for (int y = 0; y < cells.height; y += kSide) {
      for (int x = 0; x < cells.width; x += kSide)
        tiles.insert(evidence_.tile_lattice().CellAt(cells.CentreOf({x, y})));
    }
  }
  for (const Cell tile : tiles) VisitTile(tile, visit);
}

DiscoveryPicture Discovery::Picture(size_t most_pixels, size_t most_runs) const {
  constexpr int kLongestSide = 8192;  // Browsers refuse a much longer canvas.
  Cell low{std::numeric_limits<int>::max(), std::numeric_limits<int>::max()};
  Cell high{std::numeric_limits<int>::min(), std::numeric_limits<int>::min()};
  ForEachKnown([&](Cell cell, const SeenCell& /*seen*/) {
    low = {std::min(low.x, cell.x), std::min(low.y, cell.y)};
    high = {std::max(high.x, cell.x), std::max(high.y, cell.y)};
  });
  if (low.x > high.x) low = high = {};
  const Cell span = high - low;
  const double resolution_m = evidence_.resolution_m();
  for (int factor = 1;; factor += 1 + factor / 4) {
    const GridLayout layout{Point2(low.x, low.y) * resolution_m, resolution_m * factor, span.x / factor + 1,
                            span.y / factor + 1};
    if (layout.size() > std::max<size_t>(most_pixels, 1) || std::max(layout.width, layout.height) > kLongestSide)
      continue;
    Grid<SeenCell> pixels(layout);
    ForEachKnown([&](Cell cell, const SeenCell& seen) {
      SeenCell& pixel = pixels[{(cell.x - low.x) / factor, (cell.y - low.y) / factor}];
      if (seen.occupancy > pixel.occupancy) pixel = seen;
    });
    std::vector<SeenRun> runs = RunsOf(pixels);
    if (runs.size() <= std::max<size_t>(most_runs, 1)) return {layout, std::move(runs)};
  }
}

}  // namespace covey
