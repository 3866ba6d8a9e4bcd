#include "shared/config/fleet_profiles.h"

#include <absl/strings/str_format.h>

#include "shared/config/profile_file.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<std::vector<RobotProfile>> LoadFleetProfiles(std::span<const std::string> sources, size_t robots) {
  if (sources.size() != 1 && sources.size() != robots) {
    return absl::InvalidArgumentError(
        absl::StrFormat("--robot is given %d times for %d %s; give it once for all, or once for each", sources.size(),
                        robots, robots == 1 ? "robot" : "robots"));
  }
  std::vector<RobotProfile> profiles;
  for (const std::string& source : sources) {
    COVEY_ASSIGN_OR_RETURN(const RobotProfile profile, LoadRobotProfile(source));
    profiles.insert(profiles.end(), robots / sources.size(), profile);
  }
  return profiles;
}

}  // namespace covey
