#include <iostream>
#include <memory>
#include <string>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/mission_report.h"

namespace covey {

void AddMissionCancelCommand(Command mission) {
  const auto id = std::make_shared<MissionId>();
  Command command =
      mission.Subcommand("cancel", "End a mission. Its robots stop, and the map is kept.", "covey mission cancel 1");
  command.Add("id", "ID", *id, "As `mission submit` printed it.").Required();
  OnConnected(command, [id](const OperatorClient& client, const ClientFlags& flags) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(const Mission cancelled, client.Cancel(*id));
    std::cout << (flags.json ? FormatJson(ToJson(cancelled)) : "mission " + std::to_string(*id) + " is cancelled\n");
    return absl::OkStatus();
  });
}

}  // namespace covey
