// Obstacles sorted into buckets, so that the gap to the true footprint is cheap to find at thousands of poses.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "agent/control/local/outline.h"
#include "shared/grid/grid.h"

namespace covey {

class GapField {
 public:
  // Heeds the `obstacles` in the square that reaches `reach_m` from `centre`. `outline` must outlive it.
  GapField(const BodyOutline& outline, std::span<const Point2> obstacles, const Point2& centre, double reach_m);

  // To the nearest obstacle, or `limit_m` if that is less. A low limit saves time.
  double GapAt(const Pose2& local_from_body, double limit_m) const;

  // Calls `visit` with each obstacle within `limit_m` of the body, and some that are farther, in the body frame.
  template <typename Visit>
  void ForEachNear(const Pose2& local_from_body, double limit_m, const Visit& visit) const {
    const Point2 along = local_from_body.heading().cwiseAbs();
    const Point2 half = outline_->half_size();
    const Point2 reach =
        (outline_->is_disc() ? half : Point2(along.dot(half), along.reverse().dot(half))).array() + limit_m;
    const Point2 middle = local_from_body * outline_->centre();
    const Cell low = layout_.CellAt(middle - reach);
    const Cell high = layout_.CellAt(middle + reach);
    if (high.x < 0 || low.x >= layout_.width) return;
    for (int y = std::max(0, low.y); y <= std::min(high.y, layout_.height - 1); ++y) {
      const int end = firsts_[layout_.IndexOf({std::min(high.x, layout_.width - 1), y}) + 1];
      for (int i = firsts_[layout_.IndexOf({std::max(0, low.x), y})]; i < end; ++i) {
        visit(local_from_body.Unrotate(points_[i] - local_from_body.position()));
      }
    }
  }

  // One obstacle from each bucket. The body cannot pass between it and the others there.
  std::vector<Point2> Posts() const;

  const BodyOutline& outline() const { return *outline_; }
  std::span<const Point2> points() const { return points_; }

 private:
  const BodyOutline* outline_;
  GridLayout layout_;
  std::vector<Point2> points_;  // Bucket after bucket.
  std::vector<int> firsts_;     // Where each bucket begins, and then where the last ends.
};

}  // namespace covey
