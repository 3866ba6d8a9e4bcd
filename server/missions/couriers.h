// Between the roster and a round of routing: what goes in for each robot, the job, and the goals that come out.
#pragma once

#include <memory>
#include <vector>

#include "server/fleet/roster.h"
#include "server/jobs/job.h"
#include "server/routing/dispatch.h"

namespace covey {

// With no errand yet. `member` must be located.
Courier CourierFor(const Member& member, bool available, const Mapper& mapper);

// Plans `dispatch` round `zones`, and on completion adds it to `finished`. If there are any `ends`, routes keep to
// known floor except around those.
Job RoutingJob(std::shared_ptr<Dispatch> dispatch, std::vector<Disc> ends, std::vector<Polygon> zones,
               const TrafficOptions& traffic, std::shared_ptr<std::vector<Dispatch>> finished);

// Gives the robot, which must be reachable, the goal that the round left it with, or none.
void HandOverGoal(Courier& courier, Roster& roster);

}  // namespace covey
