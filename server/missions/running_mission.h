// A mission from its start to its end, whatever its task.
#pragma once

#include <memory>
#include <vector>

#include "server/exploration/options.h"
#include "server/fleet/roster.h"
#include "server/jobs/job.h"
#include "server/traffic/roads.h"

namespace covey {

class Explorer;

class RunningMission {
 public:
  virtual ~RunningMission() = default;

  // Call until `mission()` has ended. The jobs that it appends may outlive this object.
  virtual void Update(Roster& roster, Mapper& mapper, std::vector<Job>& jobs, std::vector<Event>& events) = 0;
  virtual const Mission& mission() const = 0;
  // Null unless it explores.
  virtual const Explorer* explorer() const { return nullptr; }
};

// Takes up `mission` at mission time `now_s`, with whatever time it has used already.
std::unique_ptr<RunningMission> TakeUp(const Mission& mission, double now_s, const ExplorationOptions& exploration,
                                       const TrafficOptions& traffic, uint64_t seed);

}  // namespace covey
