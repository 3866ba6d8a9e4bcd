#include "agent/control/local/gap_field.h"

#include <numeric>

namespace covey {

GapField::GapField(const BodyOutline& outline, std::span<const Point2> obstacles, const Point2& centre, double reach_m)
    : outline_(&outline) {
  constexpr int kMostBucketsEachWay = 100;
  const double bucket_m = std::max(outline.half_width_m(), 2 * reach_m / kMostBucketsEachWay);
  const int side = static_cast<int>(2 * reach_m / bucket_m) + 2;
  layout_ = {.origin = centre.array() - reach_m, .resolution_m = bucket_m, .width = side, .height = side};

  const auto is_heeded = [&](const Point2& point) { return ((point - centre).array().abs() < reach_m).all(); };
  firsts_.assign(layout_.size() + 1, 0);
  for (const Point2& point : obstacles) {
    if (is_heeded(point)) ++firsts_[layout_.IndexOf(layout_.CellAt(point))];
  }
  std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  points_.resize(firsts_.back());
  for (const Point2& point : obstacles) {
    if (is_heeded(point)) points_[--firsts_[layout_.IndexOf(layout_.CellAt(point))]] = point;
  }
}

double GapField::GapAt(const Pose2& local_from_body, double limit_m) const {
  double gap_m = limit_m;
  ForEachNear(local_from_body, std::max(0.0, limit_m),
              [&](const Point2& point) { gap_m = std::min(gap_m, outline_->GapTo(point, gap_m)); });
  return gap_m;
}

std::vector<Point2> GapField::Posts() const {
  std::vector<Point2> posts;
  for (size_t bucket = 0; bucket < layout_.size(); ++bucket) {
    if (firsts_[bucket] < firsts_[bucket + 1]) posts.push_back(points_[firsts_[bucket]]);
  }
  return posts;
}

}  // namespace covey
