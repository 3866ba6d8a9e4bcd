// Where somebody who has left a car's view could be by now.
#pragma once

#include <span>
#include <vector>

#include "agent/car/person.h"
#include "shared/messages/robot.h"

namespace covey {

// A scan, and where it was taken from.
struct PlacedScan {
  const Scan* scan = nullptr;
  Pose2 sensor_from_local;
};

// They keep to the line that they were walking, but may go on, stop or turn back at any time. They cannot pass the car,
// nor cross floor that the lidar sees to be empty.
class PossiblePlaces {
 public:
  explicit PossiblePlaces(const Person& last_seen);

  void Update(double elapsed_s, std::span<const PlacedScan> scans, const CarShape& car, const Pose2& pose);

  // The person, at each place where they could be.
  std::vector<Person> Places() const;
  // Whether this could be them.
  bool Admits(const Person& person) const;
  const Person& last_seen() const { return last_seen_; }
  double age_s() const { return age_s_; }

 private:
  Person At(size_t place) const;
  void Spread(const CarShape& car, const Pose2& pose);

  Person last_seen_;
  std::vector<bool> is_possible_;  // For evenly spaced places, with that of `last_seen_` in the middle.
  double unspread_m_ = 0;
  double age_s_ = 0;
};

// Whether `point` is in the sector that any of `scans` covers.
bool IsFaced(std::span<const PlacedScan> scans, const Point2& point);

}  // namespace covey
