#include "agent/car/people.h"

#include <algorithm>
#include <cmath>

#include "agent/car/near_field.h"
#include "agent/car/person_fit.h"
#include "agent/control/axle_frame.h"

namespace covey {
namespace {

constexpr double kWatchedLengths = 5.2;
constexpr double kSuspectedWithinLengths = 1.3;
constexpr double kWalkingMps = 0.25;
constexpr double kBriskMps = 1;
constexpr double kSureAfterM = 0.4;
constexpr double kSureWithinS = 2;
constexpr double kTrailS = 0.55;
constexpr double kLineM = 2.5;
constexpr double kOnLineCosine = 0.9;
constexpr double kPaceKept = 0.97;  // From one frame to the next, so that it outlasts their slowing down to wait.
constexpr double kWaitsWithinM = 2 * kPersonalSpaceM;
constexpr double kNearestFitM = 0.8 * kPersonalSpaceM;
constexpr double kOutOfSightS = 0.35;
constexpr double kFixtureAfterS = 30;
constexpr double kAboutForS = 30;
constexpr double kSuspectedForS = 300;
constexpr size_t kMostPeople = 24;
constexpr double kFringeM = 0.1;  // Of a person, for beams that the disc just misses.
constexpr double kOutlineSpacingM = 0.05;

void AddOutline(const Person& person, std::vector<Point2>& points) {
  const int count = static_cast<int>(2 * kPi * person.radius_m / kOutlineSpacingM);
  for (int i = 0; i < count; ++i)
    points.emplace_back(person.position + person.radius_m * UnitVector(2 * kPi * i / count));
}

}  // namespace

People::People(const RobotProfile& profile)
    : car_(profile), body_from_axle_(BodyFromAxle(profile.drive)), movers_(kWatchedLengths * car_.length_m()) {}

void People::Update(const SensorFrame& frame, const Pose2& local_from_body, std::span<const NearbyRobot> neighbours,
                    SensorFrame& completed) {
  if (frame.scans.empty()) return;
  const double elapsed_s = std::max(0.0, frame.time_s - std::exchange(time_s_, frame.time_s));
  pose_ = local_from_body * body_from_axle_;
  std::vector<PlacedScan> scans;
  for (const Scan& scan : frame.scans) scans.push_back({&scan, (local_from_body * scan.body_from_sensor).Inverse()});

  for (PossiblePlaces& whereabouts : lost_) whereabouts.Update(elapsed_s, scans, car_, pose_);
  for (Track& track : tracks_) Follow(track, scans, elapsed_s);
  Retire();
  movers_.Update(frame, local_from_body);
  for (const NearbyRobot& mover : movers_.Join({})) {
    if (mover.velocity.norm() > kWalkingMps) Begin(mover.position, scans, false);
  }
  for (size_t i = 0; i < scans.size() && AreAbout(); ++i) BeginTooNear(scans[i], completed.scans[i], scans);
  std::erase_if(tracks_, [&](const Track& track) {
    return std::ranges::any_of(neighbours,
                               [&](const NearbyRobot& robot) { return robot.MayCover(track.person.position); });
  });
  Publish(scans);
  for (size_t i = 0; i < scans.size(); ++i) GiveRanges(scans[i], completed.scans[i]);
}

bool People::AreAbout() const { return time_s_ - met_s_ < kAboutForS || !suspected_.empty(); }

std::vector<Person> People::Everybody() const {
  std::vector<Person> everybody = seen_;
  for (const PossiblePlaces& whereabouts : lost_) everybody.push_back(whereabouts.last_seen());
  return everybody;
}

void People::Follow(Track& track, std::span<const PlacedScan> scans, double elapsed_s) {
  Person& person = track.person;
  person.Walk(track.velocity * elapsed_s, car_, pose_);
  for (const PlacedScan& placed : scans) {
    const std::optional<PersonFit> fit =
        FitPerson(*placed.scan, placed.sensor_from_local * person.position, person.radius_m);
    if (!fit) continue;
    const Person fitted{.position = placed.sensor_from_local.Inverse() * fit->position, .radius_m = person.radius_m};
    const auto is_theirs = [&](const Track& other) {
      const double apart_m = (other.person.position - fitted.position).norm();
      return &other != &track && other.is_sure &&
             apart_m < std::min(person.radius_m, (person.position - fitted.position).norm());
    };
    if (std::ranges::any_of(tracks_, is_theirs)) continue;
    // Two people who are both too near to measure can look like one who is nearer still.
    const double least_gap_m = person.GapTo(car_, pose_, kNearestFitM) - 0.002;
    if (fit->is_measured || fitted.GapTo(car_, pose_, kPersonalSpaceM) >= least_gap_m)
      person.position = fitted.position;
    // Somebody who is half out of view seems thinner than they are.
    const Point2 aside = Perpendicular((person.position - placed.sensor_from_local.Inverse().position()).normalized());
    const bool is_whole = IsFaced(scans, person.position + aside * 2 * person.radius_m) &&
                          IsFaced(scans, person.position - aside * 2 * person.radius_m);
    if (is_whole) person.radius_m = fit->radius_m;
    track.seen_s = time_s_;
    track.trail.emplace_back(time_s_, person.position);
    while (track.trail.size() > 2 && time_s_ - track.trail.front().first > kTrailS) track.trail.pop_front();
    LearnGait(track, is_whole && fit->is_measured);
    if (!track.is_sure && (person.position - track.came_from).norm() > kSureAfterM) Confirm(track);
    return;
  }
}

void People::LearnGait(Track& track, bool is_measured) const {
  Person& person = track.person;
  const auto& [then_s, then] = track.trail.front();
  if (time_s_ <= then_s) return;
  track.velocity = (person.position - then) / (time_s_ - then_s);
  const double speed_mps = track.velocity.norm();
  if (speed_mps < kWalkingMps) {
    if (person.GapTo(car_, pose_, 2 * kWaitsWithinM) > kWaitsWithinM) person.pace_mps = 0;
    return;
  }
  if (track.is_sure) track.walked_s = time_s_;
  if (!is_measured && !person.heading.isZero()) {
    // A rough place is good enough only to tell that they have turned back.
    const double along_mps = track.velocity.dot(person.heading);
    if (along_mps < -2 * kWalkingMps) person.heading = -person.heading;
    person.pace_mps = std::max(person.pace_mps, std::min(std::abs(along_mps), kBriskMps));
    track.velocity = person.heading * track.velocity.dot(person.heading);
    return;
  }
  const bool keeps_line =
      (person.position - track.came_from).normalized().dot(track.velocity) > kOnLineCosine * speed_mps;
  if (!keeps_line) track.came_from = then;
  person.heading = (person.position - track.came_from).normalized();
  person.pace_mps = std::max(speed_mps, kPaceKept * person.pace_mps);
  if ((person.position - track.came_from).norm() > kLineM) track.came_from = person.position - person.heading * kLineM;
}

void People::Confirm(Track& track) {
  track.is_sure = true;
  Person& person = track.person;
  const auto known = std::ranges::find_if(lost_, [&](const PossiblePlaces& lost) { return lost.Admits(person); });
  if (known == lost_.end()) return;
  if (person.heading.isZero()) {
    const Person& before = known->last_seen();
    const bool is_towards_car = before.heading.dot(pose_ * car_.centre - person.position) > 0;
    person = {person.position, before.heading * (is_towards_car ? 1.0 : -1.0), before.pace_mps, before.radius_m};
  }
  lost_.erase(known);
}

void People::Begin(const Point2& position, std::span<const PlacedScan> scans, bool is_sure) {
  const auto is_there = [&](const Track& track) {
    return (track.person.position - position).norm() < track.person.radius_m + kUsualPersonRadiusM;
  };
  if (tracks_.size() >= kMostPeople || std::ranges::any_of(tracks_, is_there)) return;
  Track track{.person = {.position = position}, .came_from = position, .walked_s = time_s_};
  Follow(track, scans, 0);
  if (track.trail.empty()) return;
  track.came_from = track.person.position;
  if (is_sure) Confirm(track);
  tracks_.push_back(std::move(track));
}

// Among people, whatever turns up too near to measure is one of them, who has come as near as people do.
void People::BeginTooNear(const PlacedScan& placed, const Scan& completed, std::span<const PlacedScan> scans) {
  const Pose2 local_from_sensor = placed.sensor_from_local.Inverse();
  const auto is_news = [&](size_t beam) {
    const Point2 way = UnitVector(completed.BeamAngle(beam));
    return IsUnexplained(completed, beam) && std::ranges::none_of(tracks_, [&](const Track& track) {
             return track.is_sure && RangeToDisc(way, placed.sensor_from_local * track.person.position,
                                                 track.person.radius_m + kFringeM);
           });
  };
  for (size_t first = 0; first < completed.ranges_m.size(); ++first) {
    if (!is_news(first)) continue;
    size_t last = first;
    while (last + 1 < completed.ranges_m.size() && is_news(last + 1)) ++last;
    const Point2 way = local_from_sensor.Rotate(UnitVector(completed.BeamAngle((first + last) / 2)));
    Person person{.position = local_from_sensor.position() + way * (placed.scan->range_min_m + kUsualPersonRadiusM)};
    while (person.Walk(-way * kOutlineSpacingM, car_, pose_) &&
           way.dot(person.position - local_from_sensor.position()) > 0) {
    }
    std::erase_if(tracks_, [&](const Track& track) {
      return !track.is_sure && (track.person.position - person.position).norm() < 2 * person.radius_m;
    });
    Begin(person.position, scans, true);
    first = last;
  }
}

void People::Retire() {
  std::vector<Track> kept;
  for (Track& track : tracks_) {
    const Person& person = track.person;
    const double still_s = time_s_ - track.walked_s;
    const bool is_fixture =
        track.is_sure ? still_s > kFixtureAfterS && person.GapTo(car_, pose_, 2 * car_.length_m()) > car_.length_m()
                      : still_s > kSureWithinS;
    const bool is_double = std::ranges::any_of(kept, [&](const Track& other) {
      return other.is_sure && (other.person.position - person.position).norm() < person.radius_m / 2;
    });
    if (is_fixture) continue;
    if (time_s_ - track.seen_s <= kOutOfSightS && !is_double) {
      kept.push_back(std::move(track));
    } else if (track.is_sure) {
      lost_.emplace_back(person);
    }
  }
  tracks_ = std::move(kept);
  std::erase_if(lost_, [&](const PossiblePlaces& lost) {
    return lost.age_s() > kSuspectedForS || std::ranges::none_of(lost.Places(), [&](const Person& place) {
             return (place.position - pose_.position()).norm() < 2 * kWatchedLengths * car_.length_m();
           });
  });
  if (lost_.size() > 2 * kMostPeople) lost_.erase(lost_.begin());
}

void People::Publish(std::span<const PlacedScan> scans) {
  seen_.clear();
  seen_outlines_.clear();
  for (const Track& track : tracks_) {
    if (!track.is_sure) continue;
    met_s_ = time_s_;
    seen_.push_back(track.person);
    AddOutline(track.person, seen_outlines_);
  }
  suspected_.clear();
  suspected_outlines_.clear();
  const double near_m = kSuspectedWithinLengths * car_.length_m();
  for (const PossiblePlaces& lost : lost_) {
    for (const Person& place : lost.Places()) {
      const double gap_m = place.GapTo(car_, pose_, 2 * near_m);
      if (gap_m > near_m || IsFaced(scans, place.position)) continue;
      suspected_.push_back(place);
      if (gap_m < near_m / 3) AddOutline(place, suspected_outlines_);
    }
  }
}

void People::GiveRanges(const PlacedScan& placed, Scan& completed) const {
  for (size_t beam = 0; beam < completed.ranges_m.size(); ++beam) {
    if (!IsTooNear(*placed.scan, beam)) continue;
    const Point2 way = UnitVector(completed.BeamAngle(beam));
    for (const Person& person : seen_) {
      const Point2 centre = placed.sensor_from_local * person.position;
      const std::optional<double> to_fringe_m = RangeToDisc(way, centre, person.radius_m + kFringeM);
      if (!to_fringe_m || *to_fringe_m > placed.scan->range_min_m) continue;
      completed.ranges_m[beam] =
          static_cast<float>(RangeToDisc(way, centre, person.radius_m).value_or(way.dot(centre)));
    }
  }
}

}  // namespace covey
