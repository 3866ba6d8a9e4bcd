// Tells each robot where it is, where to go and who is near.
#pragma once

#include <limits>
#include <map>
#include <span>
#include <string>

#include "server/fleet/roster.h"

namespace covey {

class Briefer {
 public:
  // A directive for each connected robot whose task has changed, and for each that has sent a status or been moved in
  // the map, unless a crowd or a long route has used up its share of the link. `lag_s` is the age of the oldest job
  // under way.
  std::map<std::string, Directive> Brief(const Roster& roster, const SubmapFrames& frames, double lag_s);

  // Counts what has been added to the robot's last directive against its share.
  void Charge(const std::string& robot, std::span<const Neighbour> added);

  // The next directive for `robot` is news whatever it says.
  void Forget(const std::string& robot) { told_.erase(robot); }

 private:
  struct Told {
    Directive directive;                                       // Without the neighbours.
    double paid_s = -std::numeric_limits<double>::infinity();  // When its link has carried all that it was sent.
  };

  std::map<std::string, Told> told_;
};

}  // namespace covey
