#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include <iostream>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/mission_report.h"
#include "cli/output/table.h"
#include "shared/messages/names.h"

namespace covey {
namespace {

absl::Status ListMissions(const OperatorClient& client, const ClientFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<Mission> missions, client.Missions());
  Json json = Json::array();
  Table table{{"ID", "TASK", "STATE", "ELAPSED_S", "EXPLORED_M2", "REASON"}};
  for (const Mission& mission : missions) {
    json.push_back(ToJson(mission));
    table.push_back({absl::StrCat(mission.id), NameOf(mission.spec.task), NameOf(mission.state),
                     absl::StrFormat("%.0f", mission.elapsed_s), absl::StrFormat("%.1f", mission.explored_m2),
                     mission.reason});
  }
  std::cout << (flags.json ? FormatJson(json) : FormatTable(table));
  return absl::OkStatus();
}

}  // namespace

void AddMissionListCommand(Command mission) {
  OnConnected(mission.Subcommand("list", "List every mission.", "covey mission list --json"), ListMissions);
}

}  // namespace covey
