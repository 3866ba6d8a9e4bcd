#include "cli/map_file.h"

#include "server/library/library.h"
#include "shared/config/terminal.h"
#include "shared/formats/map_server.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<FloorPlan> ReadFloorPlan(const std::filesystem::path& yaml_path,
                                        const std::optional<GeoOrigin>& origin) {
  COVEY_ASSIGN_OR_RETURN(SavedMap map, ReadMap(yaml_path));
  for (const std::string& warning : map.warnings) PrintWarning(warning);
  if (!map.origin) map.origin = origin;
  FloorPlan plan = std::move(map).ToPlan();
  COVEY_RETURN_IF_ERROR(At(yaml_path.string(), CheckPlan(plan)));
  return plan;
}

}  // namespace covey
