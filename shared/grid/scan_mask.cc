#include "shared/grid/scan_mask.h"

#include <algorithm>

namespace covey {
namespace {

constexpr int kWordCells = ScanMask::kWordCells;
// Beams into glass or a dark surface return nothing too, so silence is believed only this far.
constexpr float kLongestClearM = 10;
// Beyond this the beams are too far apart to draw a wall.
constexpr float kLongestHitM = 30;
// Range noise must not carry free space into the surface.
constexpr float kSurfaceMarginM = 0.04F;
// The fan bridges this many missing beams.
constexpr int kLongestDropout = 2;

float FreeRange(const Beam& beam) {
  return std::clamp(beam.range_m - kSurfaceMarginM, 0.0F, beam.hit ? kLongestHitM : kLongestClearM);
}

// The outline of the space that was seen through, in the body frame.
std::vector<Eigen::Vector2f> FreeOutline(const PackedScan& scan, const std::vector<Beam>& beams) {
  const int count = static_cast<int>(scan.ranges.size());
  const bool full_circle = std::abs(scan.angle_increment) * (count + 0.5) >= 2 * kPi;
  std::vector<Eigen::Vector2f> outline;
  outline.reserve(2 * beams.size());
  for (size_t i = 0; i < beams.size(); ++i) {
    const bool last = i + 1 == beams.size();
    const Beam& from = beams[i];
    const Beam& to = beams[last ? 0 : i + 1];
    const int missing = to.index + (last ? count : 0) - from.index - 1;
    const bool joined = missing <= kLongestDropout && (full_circle || !last);
    const float range_m = joined ? std::min(FreeRange(from), FreeRange(to)) : 0;
    outline.emplace_back(from.origin + from.direction * range_m);
    outline.emplace_back(to.origin + to.direction * range_m);
  }
  return outline;
}

// The returns, and points `spacing_m` apart between any two that are close enough to be one surface. The fan is solid,
// so a wall drawn only where beams end would have holes worn in it.
std::vector<Eigen::Vector2f> SurfaceOutline(const std::vector<Beam>& beams, float spacing_m) {
  constexpr float kSameSurfaceM = 0.2F;
  std::vector<Eigen::Vector2f> outline;
  outline.reserve(2 * beams.size());
  const Beam* previous = nullptr;
  for (const Beam& beam : beams) {
    const bool drawn = beam.hit && beam.range_m <= kLongestHitM;
    if (drawn) outline.push_back(beam.end());
    if (drawn && previous != nullptr && beam.index == previous->index + 1) {
      const Eigen::Vector2f gap = beam.end() - previous->end();
      const int steps = gap.norm() < kSameSurfaceM ? static_cast<int>(gap.norm() / spacing_m) + 1 : 0;
      for (int step = 1; step < steps; ++step) {
        outline.emplace_back(previous->end() + gap * static_cast<float>(step) / static_cast<float>(steps));
      }
    }
    previous = drawn ? &beam : nullptr;
  }
  return outline;
}

// Flips, in each row whose centre line the edge crosses, the first cell whose centre is to its right.
void FlipCrossings(Point2 from, Point2 to, Grid<uint64_t>& bits) {
  if (from.y() > to.y()) std::swap(from, to);
  const int first_row = FloorToInt(from.y() + 0.5);
  const int end_row = FloorToInt(to.y() + 0.5);
  if (first_row == end_row) return;
  const double slope = (to.x() - from.x()) / (to.y() - from.y());
  double x = from.x() + (first_row + 0.5 - from.y()) * slope + 0.5;
  for (int row = first_row; row < end_row; ++row, x += slope) {
    const int column = static_cast<int>(x);
    bits[{column / kWordCells, row}] ^= uint64_t{1} << (column % kWordCells);
  }
}

// Turns crossings into the inside of their polygon: each bit becomes the parity of those up to it in its row.
void FillBetweenCrossings(Grid<uint64_t>& bits) {
  uint64_t carry = 0;  // Every row has an even number of crossings, so this is clear at the start of each.
  for (uint64_t& word : bits.cells()) {
    if (word != 0) {
      for (int shift = 1; shift < kWordCells; shift *= 2) word ^= word << shift;
    }
    word ^= carry;
    carry = -(word >> (kWordCells - 1));
  }
}

}  // namespace

ScanMask MaskScan(const PackedScan& scan, const Pose2& grid_from_body, double resolution_m) {
  const std::vector<Beam> beams = Unpack(scan);
  if (beams.empty()) return {};
  const auto in_cells = [&](const Eigen::Vector2f& point) -> Point2 {
    return grid_from_body * point.cast<double>() / resolution_m;
  };
  std::vector<Point2> outline;
  std::vector<Point2> ends;
  for (const Eigen::Vector2f& corner : FreeOutline(scan, beams)) outline.push_back(in_cells(corner));
  for (const Eigen::Vector2f& end : SurfaceOutline(beams, static_cast<float>(resolution_m)))
    ends.push_back(in_cells(end));

  Point2 low = outline.front();
  Point2 high = low;
  for (const auto* points : {&outline, &ends}) {
    for (const Point2& point : *points) {
      low = low.cwiseMin(point);
      high = high.cwiseMax(point);
    }
  }
  const GridLayout tiles{.resolution_m = kWordCells};
  const Cell first_tile = tiles.CellAt(low - Point2::Ones());
  const Cell size = tiles.CellAt(high + Point2::Ones()) - first_tile + Cell{1, 1};
  const Point2 corner = Point2(first_tile.x, first_tile.y) * kWordCells;
  const GridLayout words{.width = size.x, .height = size.y * kWordCells};
  ScanMask mask{first_tile, Grid<uint64_t>(words), Grid<uint64_t>(words)};

  for (size_t i = 0, previous = outline.size() - 1; i < outline.size(); previous = i++) {
    FlipCrossings(outline[previous] - corner, outline[i] - corner, mask.misses);
  }
  FillBetweenCrossings(mask.misses);
  for (const Point2& end : ends) {
    const Eigen::Vector2i cell = (end - corner).cast<int>();
    const Cell word{cell.x() / kWordCells, cell.y()};
    mask.hits[word] |= uint64_t{1} << (cell.x() % kWordCells);
    mask.misses[word] &= ~mask.hits[word];
  }
  return mask;
}

double ReachOf(const PackedScan& scan) {
  float reach_m = 0;
  for (const Beam& beam : Unpack(scan)) reach_m = std::max(reach_m, beam.origin.norm() + FreeRange(beam));
  return reach_m + kSurfaceMarginM;
}

}  // namespace covey
