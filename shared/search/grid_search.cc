#include "shared/search/grid_search.h"

#include <algorithm>
#include <array>
#include <numbers>

namespace covey {
namespace {

constexpr float kDiagonal = std::numbers::sqrt2_v<float>;
constexpr int kStraightSteps = 4;  // These come first.
constexpr std::array<Cell, 8> kSteps = {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}};

struct Visit {
  Cell cell;
  float cost_m = 0;
};

// Stands in for a heap. Priorities never fall, and a step raises one by a bounded amount, so a ring of buckets one
// cheapest step wide holds them all. The order within a bucket does not matter, since a cell that is reached more
// cheaply is simply visited again.
class BucketQueue {
 public:
  BucketQueue(float bucket_m, float first_m) : buckets_per_m_(1 / bucket_m), current_(BucketOf(first_m)) {}

  void Push(const Visit& visit, float priority_m) {
    ring_[std::max(BucketOf(priority_m), current_) % kRing].push_back(visit);
  }

  // Replaces `batch` with the first bucket that holds anything. Returns false if none begins within `limit_m`.
  bool Pop(float limit_m, std::vector<Visit>& batch) {
    for (const size_t end = current_ + kRing; current_ < end; ++current_) {
      if (static_cast<float>(current_) > limit_m * buckets_per_m_) break;
      if (ring_[current_ % kRing].empty()) continue;
      batch.clear();
      batch.swap(ring_[current_ % kRing]);
      return true;
    }
    return false;
  }

 private:
  static constexpr size_t kRing = 32;
  static_assert(kDiagonal * (2.0 + 1.0 * kBlocked / kCostPerMetre) + 1 < kRing, "The dearest step must fit the ring.");

  size_t BucketOf(float priority_m) const { return static_cast<size_t>(priority_m * buckets_per_m_); }

  float buckets_per_m_;
  size_t current_;
  std::array<std::vector<Visit>, kRing> ring_;
};

}  // namespace

// `limit_m` may fall as the search goes on.
template <typename Heuristic>
void CostField::Search(const CostGrid& costs, Cell source, const Heuristic& estimate_m, const float& limit_m) {
  const GridLayout& grid = costs.layout();
  if (!grid.Contains(source)) return;
  const auto cell_m = static_cast<float>(grid.resolution_m);
  const float straight_m = cell_m / (2 * kCostPerMetre);  // Half of a step lies in each of its two cells.
  const std::span<const uint8_t> cell_costs = costs.cells();
  const std::span<float> totals_m = cost_m_.cells();
  const std::span<uint8_t> last_steps = last_step_.cells();

  BucketQueue queue(cell_m, estimate_m(source));
  cost_m_[source] = 0;
  queue.Push({.cell = source}, estimate_m(source));
  for (std::vector<Visit> batch; queue.Pop(limit_m, batch);) {
    for (const Visit& visit : batch) {
      if (visit.cost_m > totals_m[grid.IndexOf(visit.cell)]) continue;
      const int leaving = 2 * kCostPerMetre + cell_costs[grid.IndexOf(visit.cell)];
#pragma GCC unroll 8
      for (int step = 0; step < 2 * kStraightSteps; ++step) {
        const Cell next = visit.cell + kSteps[step];
        if (!grid.Contains(next)) continue;
        const size_t index = grid.IndexOf(next);
        const float unit_m = step < kStraightSteps ? straight_m : straight_m * kDiagonal;
        const float total_m = visit.cost_m + unit_m * static_cast<float>(leaving + cell_costs[index]);
        if (total_m >= totals_m[index] || cell_costs[index] == kBlocked || total_m > limit_m) continue;
        totals_m[index] = total_m;
        last_steps[index] = step;
        queue.Push({next, total_m}, total_m + estimate_m(next));
      }
    }
  }
}

CostField CostField::Flood(const CostGrid& costs, Cell source, float limit_m) {
  CostField field(costs.layout());
  const auto no_estimate = [](Cell) { return 0.0F; };
  field.Search(costs, source, no_estimate, limit_m);
  return field;
}

CellPath CostField::PathTo(Cell cell) const {
  if (!Reaches(cell)) return {};
  CellPath path = {cell};
  while (cost_m_[path.back()] > 0) path.push_back(path.back() - kSteps[last_step_[path.back()]]);
  std::ranges::reverse(path);
  return path;
}

CellPath FindPath(const CostGrid& costs, Cell start, Cell goal) {
  if (!IsOpen(costs, goal)) return {};
  const auto cell_m = static_cast<float>(costs.layout().resolution_m);
  const auto octile_m = [&](Cell cell) {
    const auto across = static_cast<float>(std::abs(cell.x - goal.x));
    const auto up = static_cast<float>(std::abs(cell.y - goal.y));
    return cell_m * (std::max(across, up) + (kDiagonal - 1) * std::min(across, up));
  };
  CostField field(costs.layout());
  // The best way to the goal so far is the limit: nothing dearer is worth a look.
  field.Search(costs, start, octile_m, field.cost_m_[goal]);
  return field.PathTo(goal);
}

}  // namespace covey
