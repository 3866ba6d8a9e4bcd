// The server's engine. It has no I/O and no clock: robots' messages and operators' requests go in, and goals,
// corrections, events and jobs come out. It is not thread-safe.
#pragma once

#include <absl/status/statusor.h>

#include <map>
#include <string>
#include <vector>

#include "server/jobs/job.h"
#include "server/mapping/mapper.h"
#include "shared/config/option_table.h"
#include "shared/messages/fleet.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/operator.h"

namespace covey {

// The `server` section of a configuration.
struct CoordinatorOptions {
  MapperOptions mapping;

  void Declare(const OptionTable& table);
};

struct CoordinatorOutput {
  std::map<std::string, Directive> directives;  // For each connected robot that has news.
  std::vector<Event> events;
  std::vector<Mission> changed_missions;  // Those whose state changed, to be stored.
  std::vector<Job> jobs;                  // Run each, then call its completion, then step again.
};

class Coordinator {
 public:
  Coordinator(const CoordinatorOptions& options, uint64_t seed);

  // Refuses a name that is connected already.
  absl::Status Connect(const Hello& hello);
  void Disconnect(const std::string& robot);
  // Keyframes go straight to `mapper()`, since they may be of an earlier boot than the one connected.
  absl::Status Receive(const std::string& robot, const RobotStatus& status);

  absl::StatusOr<MissionId> Submit(const ExploreSpec& spec);
  absl::Status Cancel(MissionId id);
  // Takes back a stored mission, in order of id, before the first step. One that had not ended goes on.
  void Restore(const Mission& mission);

  // Acts on everything received since the last step. Cheap when there is nothing to do.
  CoordinatorOutput Step();

  std::vector<Mission> Missions() const;
  absl::StatusOr<Mission> FindMission(MissionId id) const;
  std::vector<RobotInfo> Robots() const;
  Mapper& mapper();
};

}  // namespace covey
