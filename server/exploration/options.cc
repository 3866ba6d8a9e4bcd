#include "server/exploration/options.h"

namespace covey {

void ExplorationOptions::Declare(const OptionTable& table) {
  table.AddChoice("strategy", strategy, {"classic", "nearest", "lookahead"},
                  "How frontiers are shared out, unless a mission says.");
  table.Add("period_s", period_s, 0.1, 60, "The time between rounds of planning, unless a robot's goal ends sooner.");
  table.Add("sweep", sweep, "Back the RRTs up with a sweep of every tile that changes.");
  table.Add("settle_s", settle_s, 0, 3600, "A mission is complete once there has been nothing to do for this long.");
  table.Add("rrt_settle_s", rrt_settle_s, 0, 3600, "The same without the sweep, when a frontier takes time to find.");
  rrt.Declare(table.Section("rrt"));
  frontiers.Declare(table.Section("frontiers"));
  classic.Declare(table.Section("classic"));
  lookahead.Declare(table.Section("lookahead"));
  doors.Declare(table.Section("doors"));
}

}  // namespace covey
