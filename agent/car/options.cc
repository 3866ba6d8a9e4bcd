#include "agent/car/options.h"

namespace covey {

void CarOptions::Declare(const OptionTable& table) {
  table.Add("reverse_cost", reverse_cost, 1, 20, "A metre in reverse is as bad as so many forwards.");
  table.Add("gear_change_m", gear_change_m, 0, 50, "A car drives this much farther to save a change of gear.");
  table.Add("goal_tolerance_m", goal_tolerance_m, 0.03, 5, "A car need come no nearer to its goal than this.");
}

}  // namespace covey
