#include "agent/control/wall/wall_view.h"

#include <algorithm>

namespace covey {
namespace {

constexpr double kSameWallM = 0.12;

}  // namespace

WallView::WallView(const Pose2& local_from_body, Side side, const ObstacleSources& obstacles,
                   std::span<const NearbyRobot> robots)
    : local_from_body_(local_from_body), mirror_(side == Side::kRight ? 1 : -1), robots_(robots) {
  for (const Point2& point : obstacles.sharp) points_.push_back(FromLocal(point));
  for (const Point2& point : obstacles.coarse) {
    const auto is_near = [&](const Point2& sharp) { return (sharp - point).squaredNorm() < kSameWallM * kSameWallM; };
    if (std::ranges::none_of(obstacles.sharp, is_near)) points_.push_back(FromLocal(point));
  }
}

bool WallView::MayMove(const Point2& point) const {
  return std::ranges::any_of(robots_, [&](const NearbyRobot& robot) { return robot.MayCover(ToLocal(point)); });
}

Point2 WallView::FromLocal(const Point2& point) const {
  return local_from_body_.Unrotate(point - local_from_body_.position()).cwiseProduct(Point2(1, mirror_));
}

}  // namespace covey
