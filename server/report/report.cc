#include "server/report/report.h"

#include <mutex>

#include "server/report/page.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<std::string> WriteReport(Site& site, MissionId id) {
  static std::mutex one_at_a_time;  // However many viewers ask, reports take one core and one map's memory.
  COVEY_RETURN_IF_ERROR(site.FindMission(id).status());
  const std::scoped_lock turn(one_at_a_time);
  site.store().Flush().IgnoreError();  // On a full disk, what was stored before is still worth reporting.
  const SiteSettings& settings = site.settings();
  COVEY_ASSIGN_OR_RETURN(const MissionAccount account,
                         ReadAccount(settings.database, id, {.resolution_m = settings.options.mapping.resolution_m}));
  return RenderPage(account);
}

}  // namespace covey
