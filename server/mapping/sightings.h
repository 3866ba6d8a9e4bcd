// A building may match itself, but a robot is in one place: did robots see one another where an alignment puts them?
#pragma once

#include <deque>
#include <map>
#include <optional>

#include "server/mapping/atlas.h"
#include "server/mapping/map_alignment.h"

namespace covey {

// Where a robot was at one moment, by its own clock and by the one that the fleet shares.
struct Whereabouts {
  double fleet_time_s = 0;
  double robot_time_s = 0;
  Point2 in_local = Point2::Zero();
  double radius_m = 0;
};

// The last few minutes of each track, oldest first.
class Trails {
 public:
  void Add(TrackId track, const Whereabouts& now);

  // These are absent unless the trail has a moment close to that one.
  std::optional<Whereabouts> AtFleetTime(TrackId track, double time_s) const;
  std::optional<Whereabouts> AtRobotTime(TrackId track, double time_s) const;

 private:
  std::optional<Whereabouts> At(TrackId track, double Whereabouts::* clock, double time_s) const;

  std::map<TrackId, std::deque<Whereabouts>> trails_;
};

// Counts of keyframes that had a robot of the other map in plain view, if the alignment is right.
struct Sightings {
  int forth = 0;  // It was there, seen from the map of the loops' `from`.
  int back = 0;   // Likewise from the other.
  int missed = 0;

  bool Confirm() const { return forth >= 1 && back >= 1 && forth + back >= 5 && 4 * missed <= forth + back; }
  bool Refute() const { return missed >= 3 && missed > forth + back; }
};

Sightings CountSightings(const Atlas& atlas, const Trails& trails, const MapAlignment& alignment);

}  // namespace covey
