// Waiting for robots: a mission gives a map that has lost its last robot some time to get one back.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "shared/messages/operator.h"

namespace covey {

class Vigil {
 public:
  static constexpr double kPatienceS = 120;
  // Mission time leaps when the first robot is back from an outage, which must not use up the others' time to return.
  static constexpr double kLongestStepS = 10;

  // `wanted` are the maps that the mission should explore, and `staffed` those of them that have a robot.
  void Update(const std::set<MapId>& wanted, const std::set<MapId>& staffed, double now_s, std::vector<Event>& events);
  // Whether the robots of `map` had work to do in its latest round.
  void Note(MapId map, bool has_work) { maps_[map].has_work = has_work; }

  // A map that may have work left has no robot, and there is still hope of one.
  bool waiting() const;
  // No map has had a robot for too long.
  bool hopeless() const { return nobody_s_ >= kPatienceS; }
  // Maps that have no robot: those that had work left, and those that have had no round.
  std::set<MapId> Abandoned() const { return Deserted(true); }
  std::set<MapId> Unvisited() const { return Deserted(std::nullopt); }

 private:
  struct Watch {
    std::optional<bool> has_work;
    bool staffed = true;
    double waited_s = 0;
  };

  std::set<MapId> Deserted(std::optional<bool> has_work) const;

  std::map<MapId, Watch> maps_;
  double nobody_s_ = 0;
  std::optional<double> updated_s_;
};

}  // namespace covey
