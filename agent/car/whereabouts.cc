#include "agent/car/whereabouts.h"

#include <algorithm>
#include <cmath>

#include "agent/sensing/scan_geometry.h"

namespace covey {
namespace {

constexpr double kPlaceSpacingM = 0.1;
constexpr size_t kPlacesEachWay = 150;
constexpr double kHurryFactor = 1.3;
constexpr double kSlowestWalkMps = 0.6;
constexpr double kLongestSpreadS = 5;
constexpr double kSamePersonM = 0.5;
constexpr double kSameLineCosine = 0.85;
constexpr double kSolidShareOfRadius = 0.8;

bool IsSeenEmpty(std::span<const PlacedScan> scans, const Person& person) {
  return std::ranges::any_of(scans, [&](const PlacedScan& placed) {
    const Point2 centre = placed.sensor_from_local * person.position;
    // Their front shows at the edge of the view before their middle does.
    const Point2 front = centre + Point2(kSolidShareOfRadius * person.radius_m, 0);
    const Scan& scan = *placed.scan;
    const auto is_empty = [&](const Point2& point) {
      return SeesPast(scan, point * std::max(1.0, 1.01 * scan.range_min_m / std::max(point.norm(), 1e-6)), 0.05);
    };
    return is_empty(centre) || is_empty(front);
  });
}

}  // namespace

PossiblePlaces::PossiblePlaces(const Person& last_seen)
    : last_seen_(last_seen), is_possible_(last_seen.heading.isZero() ? 1 : 2 * kPlacesEachWay + 1) {
  is_possible_[is_possible_.size() / 2] = true;
}

void PossiblePlaces::Update(double elapsed_s, std::span<const PlacedScan> scans, const CarShape& car,
                            const Pose2& pose) {
  age_s_ += elapsed_s;
  unspread_m_ += kHurryFactor * std::max(kSlowestWalkMps, last_seen_.pace_mps) * std::min(elapsed_s, kLongestSpreadS);
  for (; unspread_m_ > 0; unspread_m_ -= kPlaceSpacingM) Spread(car, pose);
  for (size_t place = 0; place < is_possible_.size(); ++place) {
    if (!is_possible_[place]) continue;
    const Person person = At(place);
    // Anybody so close in front of the car is being tracked.
    const double least_gap_m = IsFaced(scans, person.position) ? kPersonalSpaceM / 2 : -person.radius_m / 2;
    is_possible_[place] = person.GapTo(car, pose, kPersonalSpaceM) > least_gap_m && !IsSeenEmpty(scans, person);
  }
}

std::vector<Person> PossiblePlaces::Places() const {
  std::vector<Person> places;
  for (size_t place = 0; place < is_possible_.size(); ++place) {
    if (is_possible_[place]) places.push_back(At(place));
  }
  return places;
}

bool PossiblePlaces::Admits(const Person& person) const {
  const bool have_lines = !person.heading.isZero() && !last_seen_.heading.isZero();
  if (have_lines && std::abs(person.heading.dot(last_seen_.heading)) < kSameLineCosine) return false;
  return std::ranges::any_of(
      Places(), [&](const Person& place) { return (place.position - person.position).norm() < kSamePersonM; });
}

Person PossiblePlaces::At(size_t place) const {
  const size_t middle = is_possible_.size() / 2;
  Person person = last_seen_;
  person.position += person.heading * kPlaceSpacingM * (static_cast<double>(place) - static_cast<double>(middle));
  return person;
}

void PossiblePlaces::Spread(const CarShape& car, const Pose2& pose) {
  const std::vector<bool> before = is_possible_;
  const Point2 step = last_seen_.heading * kPlaceSpacingM;
  for (size_t place = 0; place + 1 < before.size(); ++place) {
    if (before[place] && !before[place + 1] && At(place).Walk(step, car, pose)) is_possible_[place + 1] = true;
    // Somebody who turns back does not do it to walk along at the car's elbow.
    if (!before[place] && before[place + 1] && At(place).GapTo(car, pose, 1) >= kPersonalSpaceM)
      is_possible_[place] = true;
  }
}

bool IsFaced(std::span<const PlacedScan> scans, const Point2& point) {
  return std::ranges::any_of(
      scans, [&](const PlacedScan& placed) { return IsInSector(*placed.scan, placed.sensor_from_local * point); });
}

}  // namespace covey
