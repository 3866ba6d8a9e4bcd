#include "agent/control/vfh/survey.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace covey {
namespace {

constexpr double kRunStepM = 0.08;

// The share of `run_m` that is left when the body, holding `unit_velocity`, meets an obstacle.
double DensityAlong(const SectorSurvey& survey, const Twist2& unit_velocity, double run_m) {
  const int steps = static_cast<int>(run_m / kRunStepM) + 3;
  const Pose2 step_from_next = Integrate(unit_velocity, run_m / steps);
  Pose2 pose = survey.local_from_body;
  for (int step = 0; step < steps; ++step) {
    pose = pose * step_from_next;
    if (survey.field.GapAt(pose, survey.gap_m) < survey.gap_m) return 1 - static_cast<double>(step) / steps;
  }
  return 0;
}

}  // namespace

PolarHistogram SectorSurvey::ForTurning() const {
  const BodyOutline& outline = field.outline();
  const Point2 to_target = target - local_from_body.position();
  const double target_bearing = Bearing(to_target);
  const double run_m = to_target.norm();
  std::array<Point2, kSectors> directions;
  for (int sector = 0; sector < kSectors; ++sector)
    directions[sector] = UnitVector(target_bearing + sector * kSectorRad);
  const double half_width_m = outline.half_width_m() + std::abs(outline.centre().y());
  const double nose_m = outline.half_size().x() + gear * outline.centre().x();

  PolarHistogram histogram;
  for (const Point2& obstacle : field.points()) {
    const Point2 offset = obstacle - local_from_body.position();
    const double range_m = offset.norm();
    if (range_m == 0 || range_m > run_m + outline.radius_m() + gap_m) continue;
    // What is too near already closes only the directions that lead nearer still.
    const double enlarged_m = std::min(half_width_m + gap_m, 0.995 * range_m);
    const double middle = WrapAngle(Bearing(offset) - target_bearing) / kSectorRad + kSectors;
    const double spread = std::asin(enlarged_m / range_m) / kSectorRad;
    for (int sector = FloorToInt(middle - spread) + 1; sector < middle + spread; ++sector) {
      const Point2& direction = directions[sector % kSectors];
      const double across_m = Cross(direction, offset);
      const double lead_m =
          outline.is_disc() ? std::sqrt(std::max(0.0, enlarged_m * enlarged_m - across_m * across_m)) : nose_m + gap_m;
      histogram.Raise(sector, 1 - (direction.dot(offset) - lead_m) / run_m);
    }
  }
  const double rightmost = FreeSwing(-kPi);
  const double leftmost = FreeSwing(kPi);
  const double to_target_turn = Bearing(gear * local_from_body.Unrotate(to_target));
  for (int sector = 0; sector < kSectors; ++sector) {
    const double turn = WrapAngle(to_target_turn + sector * kSectorRad);
    if (turn < rightmost - kSectorRad / 2 || turn > leftmost + kSectorRad / 2) histogram.Mask(sector);
  }
  return histogram;
}

PolarHistogram SectorSurvey::ForSliding() const {
  const Point2 to_target = local_from_body.Unrotate(target - local_from_body.position());
  PolarHistogram histogram;
  for (int sector = 0; sector < kSectors; ++sector) {
    const Point2 direction = UnitVector(Bearing(to_target) + sector * kSectorRad);
    histogram.Raise(sector, DensityAlong(*this, {direction.x(), direction.y(), 0}, to_target.norm()));
  }
  return histogram;
}

PolarHistogram SectorSurvey::ForCar(double turn_radius_m, double most_m) const {
  constexpr double kRounding = 1.001;
  const Point2 to_target = gear * local_from_body.Unrotate(target - local_from_body.position());
  PolarHistogram histogram;
  for (int sector = 0; sector < kSectors; ++sector) {
    const Point2 direction = UnitVector(Bearing(to_target) + sector * kSectorRad);
    const double curvature = 2 * direction.y() / to_target.norm();
    if (direction.x() < 0 || std::abs(curvature) * turn_radius_m > kRounding) {
      histogram.Mask(sector);
    } else {
      histogram.Raise(sector, DensityAlong(*this, {.vx = gear, .wz = curvature}, std::min(most_m, to_target.norm())));
    }
  }
  return histogram;
}

double SectorSurvey::FreeSwing(double turn) const {
  if (field.outline().is_disc()) return turn;
  const int steps = static_cast<int>(2 * std::abs(turn) / kSectorRad) + 1;
  for (int step = 0; step < steps; ++step) {
    const Pose2 turned(local_from_body.position(), local_from_body.yaw() + turn * (step + 1) / steps);
    if (field.GapAt(turned, gap_m) < gap_m) return turn * step / steps;
  }
  return turn;
}

}  // namespace covey
