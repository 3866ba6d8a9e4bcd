#include "shared/matching/surface_map.h"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shared/matching/surface_map.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace covey::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void NearestInBuckets(const Grid<int32_t>& buckets, const SurfaceMap::Block* blocks,
                      std::span<const SurfacePoint> queries, int32_t* nearest) {
  // A key holds the squared distance above the point's index, so that one minimum finds both.
  constexpr int kIndexBits = 20;
  constexpr float kReachSquared = SurfaceMap::kReachM * SurfaceMap::kReachM;
  constexpr float kDistanceScale = ((1 << (31 - kIndexBits)) - 1) / kReachSquared;
  constexpr int32_t kNoKey = std::numeric_limits<int32_t>::max();
  constexpr float kLeastFacing = 0.05F;
  const hn::CappedTag<float, SurfaceMap::Block::kSize> d;
  const hn::RebindToSigned<decltype(d)> di;
  for (const SurfacePoint& query : queries) {
    auto best = hn::Set(di, kNoKey);
    int32_t index = buckets.ValueOr(buckets.layout().CellAt(query.position.cast<double>()), SurfaceMap::kNone);
    for (; index != SurfaceMap::kNone; index = blocks[index].next) {
      const SurfaceMap::Block& block = blocks[index];
      for (size_t i = 0; i < static_cast<size_t>(block.count); i += hn::Lanes(d)) {
        const auto dx = hn::Sub(hn::LoadU(d, &block.x[i]), hn::Set(d, query.position.x()));
        const auto dy = hn::Sub(hn::LoadU(d, &block.y[i]), hn::Set(d, query.position.y()));
        const auto squared = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
        const auto facing = hn::MulAdd(hn::LoadU(d, &block.normal_x[i]), hn::Set(d, query.normal.x()),
                                       hn::Mul(hn::LoadU(d, &block.normal_y[i]), hn::Set(d, query.normal.y())));
        const auto usable =
            hn::And(hn::Lt(squared, hn::Set(d, kReachSquared)), hn::Gt(facing, hn::Set(d, kLeastFacing)));
        const auto key =
            hn::Or(hn::ShiftLeft<kIndexBits>(hn::ConvertTo(di, hn::Mul(squared, hn::Set(d, kDistanceScale)))),
                   hn::LoadU(di, &block.point[i]));
        best = hn::IfThenElse(hn::RebindMask(di, usable), hn::Min(best, key), best);
      }
    }
    const int32_t key = hn::GetLane(hn::MinOfLanes(di, best));
    *nearest++ = key == kNoKey ? SurfaceMap::kNone : key & ((1 << kIndexBits) - 1);
  }
}

}  // namespace covey::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace covey {
namespace {

constexpr float kMergeRadiusM = 0.07F;
constexpr double kBucketM = 2 * SurfaceMap::kReachM;  // So each point is within reach of four buckets.
constexpr size_t kMostPoints = (1 << 20) - 1;         // What a search key has room for.

}  // namespace

HWY_EXPORT(NearestInBuckets);

SurfaceMap::SurfaceMap(std::span<const SurfacePoint> points) {
  Cover(points);
  points_.reserve(points.size());
  support_.reserve(points.size());
  blocks_.reserve(points.size());
  for (const SurfacePoint& point : points) Add(point);
}

void SurfaceMap::Insert(std::span<const SurfacePoint> points, const Pose2& map_from_points) {
  SurfacePoints moved;
  moved.reserve(points.size());
  for (const SurfacePoint& point : points) moved.push_back(map_from_points * point);
  Cover(moved);
  for (const SurfacePoint& point : moved) {
    int32_t nearest = kNone;
    HWY_DYNAMIC_DISPATCH(NearestInBuckets)(buckets_, blocks_.data(), {&point, 1}, &nearest);
    if (nearest != kNone && (points_[nearest].position - point.position).norm() < kMergeRadiusM) {
      Merge(point, nearest);
    } else {
      Add(point);
    }
  }
}

std::vector<int32_t> SurfaceMap::FindNearest(std::span<const SurfacePoint> queries) const {
  std::vector<int32_t> nearest(queries.size());
  HWY_DYNAMIC_DISPATCH(NearestInBuckets)(buckets_, blocks_.data(), queries, nearest.data());
  return nearest;
}

void SurfaceMap::Add(const SurfacePoint& point) {
  if (points_.size() == kMostPoints) return;
  const Cell corner = buckets_.layout().CellAt(point.position.cast<double>() - Point2::Constant(kReachM));
  for (const Cell offset : {Cell{0, 0}, Cell{1, 0}, Cell{0, 1}, Cell{1, 1}}) {
    int32_t& first = buckets_[corner + offset];
    if (first == kNone || blocks_[first].count == Block::kSize) {
      blocks_.emplace_back().next = first;
      first = static_cast<int32_t>(blocks_.size()) - 1;
    }
    Block& block = blocks_[first];
    const int slot = block.count++;
    block.x[slot] = point.position.x();
    block.y[slot] = point.position.y();
    block.normal_x[slot] = point.normal.x();
    block.normal_y[slot] = point.normal.y();
    block.point[slot] = static_cast<int32_t>(points_.size());
  }
  points_.push_back(point);
  support_.push_back(point.on_line ? Support{1, 1, point.normal} : Support{.count = 1});
}

// The index keeps each point as it was first seen, which is near enough to choose by.
void SurfaceMap::Merge(const SurfacePoint& point, int index) {
  SurfacePoint& fused = points_[index];
  Support& support = support_[index];
  fused.position += (point.position - fused.position) / static_cast<float>(++support.count);
  if (point.on_line) {
    ++support.on_line;
    support.line_normals += point.normal;
  }
  fused.on_line = 2 * support.on_line >= support.count;
  if (fused.on_line) fused.normal = support.line_normals.normalized();
}

// Grows the buckets, if need be, to hold `points` and their reach.
void SurfaceMap::Cover(std::span<const SurfacePoint> points) {
  constexpr int kSpareBuckets = 8;
  if (points.empty()) return;
  Eigen::Vector2f low = points.front().position;
  Eigen::Vector2f high = low;
  for (const SurfacePoint& point : points) {
    low = low.cwiseMin(point.position);
    high = high.cwiseMax(point.position);
  }
  GridLayout old = buckets_.layout();
  if (old.size() == 0) old = {.origin = low.cast<double>(), .resolution_m = kBucketM};
  Cell first = old.CellAt(low.cast<double>()) - Cell{2, 2};
  Cell last = old.CellAt(high.cast<double>()) + Cell{2, 2};
  if (old.Contains(first) && old.Contains(last)) return;

  first = {std::min(0, first.x - kSpareBuckets), std::min(0, first.y - kSpareBuckets)};
  last = {std::max(old.width, last.x + kSpareBuckets), std::max(old.height, last.y + kSpareBuckets)};
  Grid<int32_t> grown({old.origin + Point2(first.x, first.y) * kBucketM, kBucketM, last.x - first.x, last.y - first.y},
                      kNone);
  for (int y = 0; y < old.height; ++y) std::copy_n(&buckets_[{0, y}], old.width, &grown[Cell{0, y} - first]);
  buckets_ = std::move(grown);
}

}  // namespace covey
#endif
