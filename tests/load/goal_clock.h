// Plays a robot's part in the exchange of goals, and times the server's.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "shared/messages/fleet.h"

namespace covey {

// A replayed robot drives where the recorded one did, whatever it is told. It says that it has reached the goal that it
// holds whenever the recorded one's goal ended or was replaced. A wait runs from that status to the first directive
// with another goal; one that only takes the goal away does not end it.
class GoalClock {
 public:
  // `recorded`, speaking of the goal that the robot holds. `now_s` is when it is due to be sent.
  RobotStatus Report(RobotStatus recorded, double now_s);
  void Hear(const Directive& directive, double now_s);

  // A wait that has not ended counts as far as it has got.
  std::vector<double> WaitsUntil(double now_s) const;

 private:
  uint64_t recorded_goal_ = 0;  // The one that the recorded robot is driving to, or zero.
  uint64_t goal_ = 0;
  std::optional<double> waiting_since_s_;
  std::vector<double> waits_s_;
};

}  // namespace covey
