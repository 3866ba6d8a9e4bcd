#include "agent/control/teb/band.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "agent/control/local/pursuit.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kSeedStepS = 0.1;
constexpr int kMostSeedSteps = 200;
constexpr double kSeedAimS = 0.25;  // A seed goes no faster than reaches its aim in this time.
constexpr double kSeedEndM = 0.04;

constexpr double kKnotWaitS = 0.35;
constexpr int kMostStrides = 44;

constexpr double kStrayedM = 0.25;   // Of any part of the body, from its band.
constexpr double kOffCourseM = 0.6;  // Of the end of a band.
constexpr double kCheckedEveryM = 0.03;

Knot Between(const Knot& from, const Knot& to, double share) {
  const Point2 chord = to.local_from_body.position() - from.local_from_body.position();
  const double turn = WrapAngle(to.local_from_body.yaw() - from.local_from_body.yaw());
  const Point2 bulge = -Perpendicular(chord) * (share * (1 - share) * turn / 2);
  return {Pose2(from.local_from_body.position() + share * chord + bulge, from.local_from_body.yaw() + share * turn),
          std::lerp(from.time_s, to.time_s, share)};
}

// The most that any part of the body moves.
double Sweep(const Pose2& from, const Pose2& to, const BodyOutline& outline) {
  return Distance(from, to) + outline.radius_m() * AngleBetween(from, to);
}

// Adds to `band` the pursuit of `path` from `state`, which is at its last knot and `level_m` along the path.
void Pursue(std::span<const Point2> path, double level_m, BodyState state, const BandScene& scene, Band& band) {
  const double length_m = LengthOf(path);
  const double aim_m = scene.is_car() ? CarAimDistance(scene.drive.car) : 2 * scene.spacing_m;
  const Point2 beyond = scene.is_car() ? Point2(scene.gear * UnitVector(scene.goal_yaw)) : Point2::Zero();
  for (int step = 0; step < kMostSeedSteps; ++step) {
    const Point2 position = state.local_from_body.position();
    level_m = ProgressAlong(path, position, level_m, level_m + 2 * aim_m);
    const double left_m = std::max(length_m - level_m, scene.is_car() ? 0 : (path.back() - position).norm());
    if (left_m < kSeedEndM && step > 0) return;
    double speed_mps = std::min(scene.top_speed_mps, std::min(aim_m, left_m + kSeedEndM) / kSeedStepS / 2);
    speed_mps = std::min(speed_mps, aim_m / kSeedAimS);
    if (scene.stops_at_goal) speed_mps = std::min(speed_mps, SpeedToStopIn(left_m, scene.drive));
    const Twist2 command =
        DriveAt(PointAlongOrBeyond(path, level_m + aim_m, beyond), scene.gear * speed_mps, state, scene.drive);
    state = Advance(state, command, kSeedStepS, scene.drive);
    band.push_back({state.local_from_body, band.back().time_s + kSeedStepS});
    if (!scene.stops_at_goal && left_m < 2 * speed_mps * kSeedStepS) return;
  }
}

// Drops what the robot has driven. Returns false if it is no longer on the band.
bool MoveStart(const BandScene& scene, double period_s, Band& band) {
  constexpr int kTries = 8;
  const Pose2& pose = scene.start.local_from_body;
  double least_m = std::numeric_limits<double>::infinity();
  double passed_s = 0;
  for (size_t i = 1; i < band.size() && band[i - 1].time_s < 2 * period_s; ++i) {
    for (int part = 0; part < kTries; ++part) {
      const Knot knot = Between(band[i - 1], band[i], static_cast<double>(part) / kTries);
      const double off_m = Sweep(knot.local_from_body, pose, scene.fixed.outline());
      if (off_m >= least_m) continue;
      least_m = off_m;
      passed_s = knot.time_s;
    }
  }
  std::erase_if(band, [&](const Knot& knot) { return knot.time_s <= passed_s; });
  for (Knot& knot : band) knot.time_s -= passed_s;
  band.insert(band.begin(), {pose, 0});
  return least_m < std::max(kStrayedM, 2 * scene.spacing_m) && band.size() > 1;
}

// Returns false if the course has moved away from the end of the band.
bool MoveEnd(const BandScene& scene, Band& band) {
  const auto to_goal_m = [&](const Knot& knot) { return (knot.local_from_body.position() - scene.goal()).norm(); };
  const auto nearest = std::ranges::min_element(band.begin() + 1, band.end(), {}, to_goal_m);
  if (to_goal_m(band.back()) > to_goal_m(*nearest) + scene.spacing_m / 2) band.erase(nearest + 1, band.end());
  if (to_goal_m(band.back()) < 1.5 * scene.spacing_m) return true;

  if (band.size() > 2) band.pop_back();  // Where it was braking.
  const Pose2 end = band.back().local_from_body;
  const double level_m = ProgressAlong(scene.course, end.position(), 0, LengthOf(scene.course));
  if ((PointAlong(scene.course, level_m) - end.position()).norm() > kOffCourseM) return false;
  const Knot& before = band[band.size() - 2];
  const Twist2 velocity = MeanVelocity({before, band.back()}, band.back().time_s - before.time_s);
  Pursue(scene.course, level_m, {end, velocity, SteeringOf(velocity, 0, scene.drive.car)}, scene, band);
  return true;
}

}  // namespace

Band SeedBand(std::span<const Point2> path, const BandScene& scene) {
  Band band = {{scene.start.local_from_body, 0}};
  Pursue(path, 0, scene.start, scene, band);
  return Respaced(band, scene);
}

Band CarryOver(Band band, const BandScene& scene, double period_s) {
  if (!MoveStart(scene, period_s, band) || !MoveEnd(scene, band)) return {};
  return Respaced(band, scene);
}

Band Respaced(const Band& band, const BandScene& scene) {
  const double wait_s = std::max(kKnotWaitS, scene.spacing_m / scene.top_speed_mps);
  std::vector<double> levels = {0};  // In strides.
  for (size_t i = 1; i < band.size(); ++i) {
    const Pose2& from = band[i - 1].local_from_body;
    const Pose2& to = band[i].local_from_body;
    levels.push_back(levels.back() +
                     std::max({Distance(from, to) / scene.spacing_m, AngleBetween(from, to) / kKnotTurnRad,
                               (band[i].time_s - band[i - 1].time_s) / wait_s}));
  }
  const int strides = static_cast<int>(std::clamp<double>(std::round(levels.back()), 2, kMostStrides));
  Band spaced = {band.front()};
  size_t next = 1;
  for (int stride = 1; stride < strides; ++stride) {
    const double level = levels.back() * stride / strides;
    while (levels[next] < level) ++next;
    spaced.push_back(
        Between(band[next - 1], band[next], (level - levels[next - 1]) / (levels[next] - levels[next - 1])));
  }
  spaced.push_back(band.back());
  return spaced;
}

Twist2 MeanVelocity(const Band& band, double seconds) {
  Point2 travel = Point2::Zero();
  double turn = 0;
  double taken_s = 0;
  for (size_t i = 1; i < band.size() && taken_s < seconds; ++i) {
    const Pose2& from = band[i - 1].local_from_body;
    const Pose2& to = band[i].local_from_body;
    const double stride_s = band[i].time_s - band[i - 1].time_s;
    const double share = std::min(1.0, (seconds - taken_s) / stride_s);
    const double stride_turn = WrapAngle(to.yaw() - from.yaw());
    travel += share * Pose2(0, 0, from.yaw() + stride_turn / 2).Unrotate(to.position() - from.position());
    turn += share * stride_turn;
    taken_s += stride_s;
  }
  return {travel.x() / seconds, travel.y() / seconds, turn / seconds};
}

double FeasibleTime(const Band& band, const GapField& field, double gap_m, double most_s) {
  double feasible_s = 0;
  for (size_t i = 1; i < band.size(); ++i) {
    const double sweep_m = Sweep(band[i - 1].local_from_body, band[i].local_from_body, field.outline());
    const int parts = static_cast<int>(sweep_m / kCheckedEveryM) + 1;
    for (int part = 1; part <= parts; ++part) {
      const Knot knot = Between(band[i - 1], band[i], static_cast<double>(part) / parts);
      if (knot.time_s > most_s) return most_s;
      if (field.GapAt(knot.local_from_body, gap_m) < gap_m) return feasible_s;
      feasible_s = knot.time_s;
    }
  }
  return most_s;
}

}  // namespace covey
