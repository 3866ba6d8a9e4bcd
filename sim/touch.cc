#include "sim/touch.h"

#include <cmath>

namespace covey {
namespace {

constexpr double kLongestBumperM = 0.2;

std::vector<Point2> PointsRound(const Footprint& footprint) {
  std::vector<Point2> points;
  const int round = static_cast<int>(std::ceil(2 * kPi * footprint.disc_radius_m / kTouchM));
  for (int i = 0; i < round; ++i) points.emplace_back(-UnitVector(2 * kPi * i / round) * footprint.disc_radius_m);
  for (size_t corner = 0; corner < footprint.corners.size(); ++corner) {
    const Point2& from = footprint.corners[corner];
    const Point2 edge = footprint.corners[(corner + 1) % footprint.corners.size()] - from;
    const int count = static_cast<int>(std::ceil(edge.norm() / kTouchM));
    for (int i = 0; i < count; ++i) points.emplace_back(from + edge * i / count);
  }
  return points;
}

}  // namespace

std::vector<Point2> PressedBumpers(const Footprint& footprint, const std::function<bool(const Point2&)>& is_pressed) {
  std::vector<Point2> bumps;
  std::vector<Point2> stretch;
  const auto end_stretch = [&] {
    if (!stretch.empty()) bumps.push_back(stretch[stretch.size() / 2]);
    stretch.clear();
  };
  for (const Point2& point : PointsRound(footprint)) {
    const bool pressed = is_pressed(point);
    if (pressed) stretch.push_back(point);
    if (!pressed || (point - stretch.front()).norm() > kLongestBumperM) end_stretch();
  }
  end_stretch();
  return bumps;
}

}  // namespace covey
