#include "agent/navigation/options.h"

namespace covey {

void NavigationOptions::Declare(const OptionTable& table) {
  table.AddChoice("planner", planner, {"profile", "dwa", "teb", "vfh"},
                  "The local planner; `profile` is the one that the robot's profile names.");
  table.Add("max_speed_mps", max_speed_mps, 0.05, 10,
            "The robot drives no faster than this, nor than its profile says.");
  table.Add("goal_tolerance_m", goal_tolerance_m, 0.03, 2, "A robot this near to its goal has arrived.");
  table.Add("goal_tolerance_rad", goal_tolerance_rad, 0.02, 3.2, "How nearly it must then face the goal's way.");
  planning.Declare(table.Section("planning"));
  dwa.Declare(table.Section("dwa"));
  teb.Declare(table.Section("teb"));
  vfh.Declare(table.Section("vfh"));
  car.Declare(table.Section("car"));
  wall.Declare(table.Section("wall"));
  recovery.Declare(table.Section("recovery"));
  safety.Declare(table.Section("safety"));
}

}  // namespace covey
