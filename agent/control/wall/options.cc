#include "agent/control/wall/options.h"

namespace covey {

void WallOptions::Declare(const OptionTable& table) {
  table.Add("speed_mps", speed_mps, 0.05, 1.5, "Along a straight wall, if the robot is that fast.");
  table.Add("kp", kp, 0.1, 50, "Turn rate for each metre of error in the distance to the wall.");
  table.Add("ki", ki, 0, 10, "Turn rate for that error summed along the wall, per square metre.");
  table.Add("kd", kd, 0.1, 10, "Turn rate for each radian at which that error grows.");
  table.Add("straight_on_chance", straight_on_chance, 0, 1,
            "Of going straight on at an outer corner, to leave an island.");
}

}  // namespace covey
