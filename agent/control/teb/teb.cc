#include "agent/control/teb/teb.h"

namespace covey {

class Teb::Bands {};

void TebOptions::Declare(const OptionTable& table) {
  table.Add("horizon_s", horizon_s, 1, 10, "A band reaches as far along the path as top speed does in this time.");
  table.Add("comfortable_gap_m", comfortable_gap_m, 0.05, 2, "Where there is room, the robot keeps this much.");
  table.Add("mover_gap_m", mover_gap_m, 0.05, 2, "The same, from where a person or another robot will be.");
  table.Add("bands", bands, 1, 8, "The most ways round the obstacles that are kept at once.");
  table.Add("iterations", iterations, 2, 50, "Of the optimiser, for each band in each step.");
  table.Add("switch_gain", switch_gain, 0, 0.9, "Another way is taken only if it costs this share less.");
}

Teb::Teb(const TebOptions&, const RobotProfile&) {}
Teb::~Teb() = default;

Twist2 Teb::Steer(const LocalProblem&) { return {}; }

}  // namespace covey
