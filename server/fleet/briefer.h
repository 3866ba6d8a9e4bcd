// Tells each robot where it is, where to go and who is near.
#pragma once

#include <map>
#include <string>

#include "server/fleet/roster.h"

namespace covey {

class Briefer {
 public:
  // A directive for each connected robot that has sent a status since its last one, or whose place in the map, task or
  // `caught_up_time_s` has changed. `lag_s` is the age of the oldest job under way.
  std::map<std::string, Directive> Brief(const Roster& roster, const SubmapFrames& frames, double lag_s);

  // The next directive for `robot` is news whatever it says.
  void Forget(const std::string& robot) { told_.erase(robot); }

 private:
  std::map<std::string, Directive> told_;  // Without the neighbours.
};

}  // namespace covey
