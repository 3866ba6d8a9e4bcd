// What has stopped a robot on its errand, and what to do when it is stopped again. Times are the errand's own.
#pragma once

#include <optional>
#include <vector>

#include "server/mapping/map_snapshot.h"
#include "server/routing/way.h"

namespace covey {

// For an operator.
const char* WordsFor(GoalFailure failure);

class Setbacks {
 public:
  // Notes that `robot`, which must have a route, has reported `failure`.
  void Note(GoalFailure failure, const Traveller& robot, const MapSnapshot& map, double now_s);
  // Marks the place of the latest setback for routes to avoid: as dear at first, and then as shut. A mark that someone
  // in the way has caused wears off.
  void Mark(double now_s);
  // Adds the marks to `journey`. Those that wear off shut nothing unless `strictly`.
  void Inform(Journey& journey, const SubmapFrames& frames, double now_s, bool strictly) const;

  GoalFailure latest() const { return latest_; }
  // Where the robot was last stopped. There must have been a setback.
  const AnchoredPoint& place() const { return place_; }
  // How many setbacks in a row there have been at that place.
  int tries() const { return tries_; }
  bool IsHopeless(double now_s) const;
  // Whether someone was in the way a short while ago, and so may be in the map.
  bool WasCrowded(double now_s) const;

 private:
  struct Spot {
    AnchoredPoint centre;
    double radius_m = 0;
    bool shut = false;
    std::optional<double> until_s;
  };

  GoalFailure latest_ = GoalFailure::kNone;
  AnchoredPoint place_;
  double radius_m_ = 0;
  int tries_ = 0;
  int lasting_tries_ = 0;  // Of those, how many were not for someone in the way...
  int lasting_total_ = 0;  // ...and how many such there have been anywhere.
  bool small_things_stay_ = false;
  double first_s_ = 0;  // At this place.
  double latest_s_ = 0;
  std::vector<Spot> spots_;
};

}  // namespace covey
