#include "server/report/report.h"

#include "shared/status/status.h"

namespace covey {

absl::StatusOr<std::string> WriteReport(Site& site, MissionId id) {
  COVEY_RETURN_IF_ERROR(site.FindMission(id).status());
  return absl::FailedPreconditionError("this server makes no reports");
}

}  // namespace covey
