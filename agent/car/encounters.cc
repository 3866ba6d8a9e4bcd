#include "agent/car/encounters.h"

#include <algorithm>
#include <cmath>

namespace covey {
namespace {

constexpr double kPassingGapM = 0.07;
constexpr double kStandsShortM = 0.05;
constexpr double kLetsByAtM = 0.65;
constexpr double kTooLateToLetByM = 0.38;
constexpr double kWaitingWithinM = 0.42;
constexpr double kCrossingCosine = 0.8;
constexpr double kRacingMps = 0.85;  // A car that gets to their line first at this speed goes first.
constexpr double kEasyGapM = 0.4;
constexpr double kCloseShaveCost = 4;  // Extra metres for each metre with no gap.

constexpr double kReverseShareOfSpeed = 0.5;
constexpr double kCreepMps = 0.2;   // The gate slows a car to this beside somebody...
constexpr double kCreepGain = 0.7;  // ...and lets it go so much faster for each metre from them.
constexpr double kWaitStepS = 0.2;
constexpr double kStandOffS = 6;
constexpr double kForeseenS = 13;

// Somebody who is very near already need only be left no nearer.
bool IsInTheWay(const Person& person, const CarShape& car, const Pose2& from, const Pose2& to) {
  const double gap_m = person.GapTo(car, to, 2 * kPassingGapM);
  return gap_m < kPassingGapM && gap_m < person.GapTo(car, from, 2 * kPassingGapM) - 0.002;
}

// How far ahead of the nose somebody is about to cross, if there is still room to let them.
std::optional<double> CrossingAhead(const Person& person, const CarShape& car, const Pose2& pose) {
  const Point2 heading = pose.Unrotate(person.heading);
  if (person.pace_mps == 0 || std::abs(heading.x()) > kCrossingCosine) return std::nullopt;
  const Point2 place = pose.Unrotate(person.position - pose.position());
  if (place.x() < car.high.x() || place.norm() > 3 * car.length_m()) return std::nullopt;
  std::optional<double> ahead_m;
  for (const double seconds : {0.0, 0.25, 0.5, 0.75, 1.1, 1.5}) {
    const Point2 then = place + heading * person.pace_mps * seconds;
    const double aside_m = std::max(then.y() - car.high.y(), car.low.y() - then.y()) - person.radius_m;
    const double gap_m = then.x() - car.high.x() - person.radius_m;
    const bool is_there_first = seconds <= (gap_m - kPassingGapM) / kRacingMps;
    if (aside_m < 2 * kPassingGapM && is_there_first) ahead_m = std::min(gap_m, ahead_m.value_or(gap_m));
  }
  if (!ahead_m || *ahead_m < kTooLateToLetByM || person.GapTo(car, pose, 1) < kWaitingWithinM) return std::nullopt;
  return ahead_m;
}

}  // namespace

std::optional<double> RoomBefore(std::span<const Person> people, const Stretch& stretch, const CarShape& car) {
  const std::vector<Pose2>& poses = stretch.poses;
  double room_m = car.length_m();
  for (const Person& person : people) {
    const std::optional<double> ahead_m = CrossingAhead(person, car, poses.front());
    if (ahead_m && !stretch.in_reverse) room_m = std::min(room_m, *ahead_m - kLetsByAtM);
    double along_m = 0;
    for (size_t i = 1; i < poses.size() && along_m < room_m + kStandsShortM; ++i) {
      if (IsInTheWay(person, car, poses[i - 1], poses[i])) room_m = along_m - kStandsShortM;
      along_m += Distance(poses[i - 1], poses[i]);
    }
  }
  return room_m < car.length_m() ? std::optional(std::max(0.0, room_m)) : std::nullopt;
}

Rehearsal::Rehearsal(std::span<const Person> people, const CarShape& car, double speed_mps)
    : people_(people.begin(), people.end()), car_(&car), speed_mps_(speed_mps) {}

std::optional<double> Rehearsal::Drive(const Pose2& from, const Pose2& to, bool in_reverse) {
  if (time_s_ > kForeseenS) return 0.0;
  double waited_s = 0;
  for (; MustWait(from, to, in_reverse); waited_s += kWaitStepS) {
    const auto walks = [&](Person person) {
      return person.pace_mps > 0 && person.Walk(person.heading * 0.1, *car_, from);
    };
    if (waited_s > kStandOffS || std::ranges::none_of(people_, walks)) return std::nullopt;
    Pass(kWaitStepS, from);
  }
  double gap_m = speed_mps_ / kCreepGain;
  for (const Person& person : people_) {
    if (from.heading().dot(person.position - from.position()) > car_->high.x()) gap_m = person.GapTo(*car_, to, gap_m);
  }
  const double speed_mps = in_reverse ? kReverseShareOfSpeed * speed_mps_
                                      : std::min(speed_mps_, kCreepMps + kCreepGain * std::max(0.0, gap_m));
  const double stride_m = Distance(from, to);
  Pass(stride_m / speed_mps, to);
  const double closeness = std::max(0.0, 1 - gap_m / kEasyGapM);
  return waited_s * speed_mps_ + kCloseShaveCost * stride_m * closeness * closeness;
}

double Rehearsal::SwerveNeeded(const Pose2& pose) const {
  const Point2 nose = pose * Point2(car_->high.x(), 0);
  double swerve_m = 0;
  for (const Person& person : people_) {
    const double ahead_m = pose.heading().dot(person.position - nose);
    if (ahead_m < 0 || person.pace_mps == 0 || person.heading.dot(pose.heading()) > -kCrossingCosine) continue;
    const Point2 meeting = nose + pose.heading() * std::min(ahead_m / 2, car_->length_m());
    const double aside_m = std::abs(Cross(person.heading, meeting - person.position));
    swerve_m = std::max(swerve_m, car_->high.y() + person.radius_m + 2 * kPassingGapM - aside_m);
  }
  return swerve_m;
}

void Rehearsal::Pass(double seconds, const Pose2& pose) {
  constexpr double kFineStepM = 0.06;
  time_s_ += seconds;
  for (Person& person : people_) {
    const double walk_m = person.pace_mps * seconds;
    if (person.GapTo(*car_, pose, walk_m + 1) > walk_m + kPersonalSpaceM) {
      person.position += person.heading * walk_m;
      continue;
    }
    double left_m = walk_m;
    while (left_m > 0 && person.Walk(person.heading * std::min(left_m, kFineStepM), *car_, pose)) left_m -= kFineStepM;
  }
}

bool Rehearsal::MustWait(const Pose2& from, const Pose2& to, bool in_reverse) const {
  return std::ranges::any_of(people_, [&](const Person& person) {
    if (IsInTheWay(person, *car_, from, to)) return true;
    return !in_reverse && CrossingAhead(person, *car_, from).value_or(kLetsByAtM) < kLetsByAtM;
  });
}

}  // namespace covey
