#include "agent/control/vfh/vfh.h"

namespace covey {

class Vfh::Pilot {};

void VfhOptions::Declare(const OptionTable& table) {
  table.Add("window_s", window_s, 0.3, 5,
            "The histogram reaches as far beyond the body as top speed does in this time.");
  table.Add("comfortable_gap_m", comfortable_gap_m, 0.02, 2, "Where there is room, the robot keeps this much.");
  table.Add("wide_valley_sectors", wide_valley_sectors, 1, 36,
            "The robot takes the middle of a valley of up to this many 5 degree sectors, and the side of a wider one.");
}

Vfh::Vfh(const VfhOptions&, const RobotProfile&) {}
Vfh::~Vfh() = default;

Twist2 Vfh::Steer(const LocalProblem&) { return {}; }

}  // namespace covey
