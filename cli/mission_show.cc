#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/mission_report.h"

namespace covey {

void AddMissionShowCommand(Command mission) {
  const auto id = std::make_shared<MissionId>();
  Command command = mission.Subcommand("show", "Show a mission, and what it could not reach.", "covey mission show 1");
  command.Add("id", "ID", *id, "As `mission submit` printed it.").Required();
  OnConnected(command, [id](const OperatorClient& client, const ClientFlags& flags) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(const Mission found, client.FindMission(*id));
    std::cout << (flags.json ? FormatJson(ToJson(found)) : Describe(found));
    return absl::OkStatus();
  });
}

}  // namespace covey
