#include "agent/localization/whole_map_search.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace covey {
namespace {

constexpr double kSearchCellM = 0.2;
constexpr int kYaws = 240;
constexpr double kYawStepRad = 2 * kPi / kYaws;
constexpr double kSearchReachM = 10;  // There, half a step of yaw moves a point by under a cell.
constexpr double kSearchSpacingM = 0.4;
constexpr size_t kMostSearchPoints = 128;
constexpr double kLeastScore = 0.45;
constexpr double kShareOfBest = 0.75;  // A place's twin can score this much less for lying otherwise on the cells.
constexpr double kNearlyBest = 0.9;
constexpr size_t kMostPeaks = 300;
constexpr size_t kMostLeaves = 200'000;
constexpr size_t kLookupsInSlice = 12'000'000;
constexpr size_t kLookupsInSplit = 32;  // What a split costs besides its points.
constexpr int kTopLevel = ScorePyramid::kLevels;

// No point falls off it, wherever on the floor the body is.
GridLayout LayoutToSearch(const FloorPlan& plan) {
  constexpr int kBlock = 1 << kTopLevel;
  constexpr int kMargin = kBlock * (static_cast<int>(kSearchReachM / kSearchCellM) / kBlock + 1);
  const GridLayout known = LayoutAround(plan, kSearchCellM, kBlock);
  return {known.origin - Point2::Constant(kMargin * kSearchCellM), kSearchCellM, known.width + 2 * kMargin,
          known.height + 2 * kMargin};
}

bool IsSamePeak(const Pose2& a, const Pose2& b) { return Distance(a, b) < 0.5 && AngleBetween(a, b) < Radians(8); }

}  // namespace

WholeMapSearch::WholeMapSearch(const ReferenceMap& map)
    : layout_(LayoutToSearch(map.plan())), pyramid_(map.surfaces().points(), layout_) {
  for (int level = 0; level <= kTopLevel; ++level) {
    has_floor_[level] = Grid<uint8_t>({.width = layout_.width >> level, .height = layout_.height >> level});
  }
  for (size_t index = 0; index < layout_.size(); ++index) {
    const Cell cell = layout_.CellOf(index);
    if (map.plan().At(layout_.CentreOf(cell)) != Occupancy::kFree) continue;
    const Cell root{cell.x >> kTopLevel, cell.y >> kTopLevel};
    if (has_floor_[kTopLevel][root] == 0) roots_.push_back({root.x << kTopLevel, root.y << kTopLevel});
    for (int level = 0; level <= kTopLevel; ++level) has_floor_[level][{cell.x >> level, cell.y >> level}] = 1;
  }
}

void WholeMapSearch::Start(std::span<const SurfacePoint> points) {
  SurfacePoints near(points.begin(), points.end());
  std::erase_if(near, [](const SurfacePoint& point) { return point.position.norm() > kSearchReachM; });
  near = Sample(Thin(near, kSearchSpacingM), kMostSearchPoints);
  const GridLayout around{Point2::Constant(-kSearchCellM / 2), kSearchCellM};
  offsets_.assign(near.empty() ? 0 : kYaws, {});
  for (size_t yaw = 0; yaw < offsets_.size(); ++yaw) {
    const Pose2 turn(0, 0, static_cast<double>(yaw) * kYawStepRad);
    for (const SurfacePoint& point : near) {
      const Cell cell = around.CellAt(turn.Rotate(point.position.cast<double>()));
      offsets_[yaw].push_back(cell.y * layout_.width + cell.x);
    }
  }
  least_bound_ = static_cast<int>(kLeastScore * ScorePyramid::kBestScore * static_cast<double>(near.size()));
  yaws_begun_ = 0;
  stack_.clear();
  leaves_.clear();
}

// The roots are ranked first. Then it goes depth first, which needs no memory however large the map.
bool WholeMapSearch::Advance() {
  if (offsets_.empty()) return true;
  const size_t splits = kLookupsInSlice / (offsets_.front().size() + kLookupsInSplit);
  size_t done = 0;
  for (; yaws_begun_ < offsets_.size(); done += roots_.size()) {
    if (done >= splits) return false;
    for (const Cell root : roots_) Split({root, 0, static_cast<int16_t>(yaws_begun_), kTopLevel});
    if (++yaws_begun_ == offsets_.size()) std::ranges::stable_sort(stack_, {}, &Square::bound);
  }
  while (!stack_.empty() && done < splits) {
    const Square square = stack_.back();
    stack_.pop_back();
    if (square.bound < least_bound_) continue;
    if (square.level == 0) {
      Keep(square);
    } else {
      Split(square);
      ++done;
    }
  }
  return stack_.empty();
}

void WholeMapSearch::Split(const Square& square) {
  const auto level = static_cast<int16_t>(square.level - 1);
  const std::array<int, 4> bounds = pyramid_.BoundQuarters(offsets_[square.yaw], square.corner, level);
  const size_t first = stack_.size();
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Cell corner = square.corner + Cell{(quarter % 2) << level, (quarter / 2) << level};
    if (bounds[quarter] < least_bound_ || has_floor_[level][{corner.x >> level, corner.y >> level}] == 0) continue;
    stack_.push_back({corner, bounds[quarter], square.yaw, level});
    for (size_t i = stack_.size() - 1; i > first && stack_[i].bound < stack_[i - 1].bound; --i) {
      std::swap(stack_[i], stack_[i - 1]);
    }
  }
}

void WholeMapSearch::Keep(const Square& leaf) {
  least_bound_ = std::max(least_bound_, static_cast<int>(kShareOfBest * leaf.bound));
  leaves_.push_back(leaf);
  if (leaves_.size() < kMostLeaves) return;
  std::ranges::stable_sort(leaves_, std::greater(), &Square::bound);
  leaves_.resize(kMostLeaves / 2);
  least_bound_ = std::max(least_bound_, leaves_.back().bound + 1);
}

WholeMapSearch::Result WholeMapSearch::TakeResult() {
  Result result;
  if (leaves_.empty()) return result;
  std::ranges::stable_sort(leaves_, std::greater(), &Square::bound);
  const double full_score = ScorePyramid::kBestScore * static_cast<double>(offsets_.front().size());
  const int best = leaves_.front().bound;
  for (const Square& leaf : leaves_) {
    if (leaf.bound < kShareOfBest * best) break;
    if (result.peaks.size() == kMostPeaks) {
      least_bound_ = std::max(least_bound_, leaf.bound);
      break;
    }
    const Pose2 pose(layout_.CentreOf(leaf.corner), leaf.yaw * kYawStepRad);
    const auto is_same = [&](const Peak& peak) { return IsSamePeak(peak.reference_from_points, pose); };
    if (std::ranges::none_of(result.peaks, is_same)) result.peaks.push_back({pose, leaf.bound / full_score});
  }
  result.complete = least_bound_ < kNearlyBest * best;
  leaves_ = {};
  stack_ = {};
  return result;
}

}  // namespace covey
