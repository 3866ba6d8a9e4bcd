// The folder that `covey simulate` fills.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <string>

#include "cli/simulation/plan.h"

namespace covey {

// Makes `folder` ready, and returns the path for the server's database. An earlier simulation's database is removed;
// any other is refused. Until `WriteRunFolder`, summary.json says that the run did not finish.
absl::StatusOr<std::filesystem::path> BeginRunFolder(const std::filesystem::path& folder, const SimulationPlan& plan);

// Writes the maps, the trajectories, the truth and, last, summary.json.
absl::Status WriteRunFolder(const std::filesystem::path& folder, const SimulationPlan& plan,
                            const SimulationOutcome& outcome);

// A run is complete, timed out or failed; one that was interrupted failed.
struct Verdict {
  MissionState state = MissionState::kFailed;
  std::string reason;
  double explored_m2 = 0;
};
Verdict VerdictOf(const SimulationOutcome& outcome);

}  // namespace covey
