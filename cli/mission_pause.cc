#include <absl/strings/str_cat.h>

#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/mission_report.h"
#include "shared/messages/names.h"

namespace covey {
namespace {

void SetPausedOnRun(Command command, bool paused) {
  const auto id = std::make_shared<MissionId>();
  command.Add("id", "ID", *id, "As `mission submit` printed it.").Required();
  OnConnected(command, [id, paused](const OperatorClient& client, const ClientFlags& flags) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(const Mission mission, client.SetPaused(*id, paused));
    std::cout << (flags.json ? FormatJson(ToJson(mission))
                             : absl::StrCat("mission ", *id, " is ", NameOf(mission.state), "\n"));
    return absl::OkStatus();
  });
}

}  // namespace

void AddMissionPauseCommands(Command mission) {
  SetPausedOnRun(
      mission.Subcommand("pause", "Make a mission's robots stand, and stop its clock.", "covey mission pause 1"), true);
  SetPausedOnRun(mission.Subcommand("resume", "Let a paused mission go on.", "covey mission resume 1"), false);
}

}  // namespace covey
