#include <filesystem>
#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/json.h"
#include "shared/config/terminal.h"
#include "shared/formats/map_folder.h"

namespace covey {
namespace {

absl::Status ExportMaps(const std::filesystem::path& out, const OperatorClient& client, const ClientFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<MapWithPaths> maps, client.ExportAll());
  if (maps.empty()) return absl::FailedPreconditionError("there is no map yet; no robot has sent a scan");
  COVEY_RETURN_IF_ERROR(WriteMapFolders(out, maps));
  if (maps.size() > 1) PrintWarning("not all maps have been joined; the others are in " + (out / "maps").string());
  const std::string map = out / "map.yaml";
  std::cout << (flags.json ? FormatJson({{"map", map}, {"maps", maps.size()}}) : Printable(map) + '\n');
  return absl::OkStatus();
}

}  // namespace

void AddMapExportCommand(Command map) {
  const auto out = std::make_shared<std::filesystem::path>();
  Command command =
      map.Subcommand("export", "Write the server's map and the robots' trajectories.", "covey map export --out site");
  command.Add("--out", "DIR", *out, "Where map.yaml, map.pgm, map.png and trajectories/ go.").Required();
  OnConnected(command, [out](const OperatorClient& client, const ClientFlags& flags) {
    return ExportMaps(*out, client, flags);
  });
}

}  // namespace covey
