#include <filesystem>
#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/map_names.h"
#include "cli/output/json.h"
#include "cli/output/map_report.h"
#include "shared/config/terminal.h"
#include "shared/formats/files.h"
#include "shared/formats/map_folder.h"
#include "shared/formats/map_picture.h"
#include "shared/formats/map_server.h"

namespace covey {
namespace {

struct ExportFlags {
  std::filesystem::path out;
  std::optional<MapName> map;
};

// These return how many maps they have written.
absl::StatusOr<size_t> ExportSaved(const std::filesystem::path& out, const MapName& name,
                                   const OperatorClient& client) {
  COVEY_ASSIGN_OR_RETURN(const auto saved, client.SavedMap(name));
  const auto& [map, graph] = saved;
  COVEY_RETURN_IF_ERROR(WriteMapFolders(out, std::array{MapWithPaths{map.about.id, InMapFrame(*map.plan)}}));
  COVEY_RETURN_IF_ERROR(WriteFloorPlan(out / "map.yaml", *map.plan));
  COVEY_RETURN_IF_ERROR(WriteG2o(out / "graph.g2o", graph));
  const Json notes = {{"places", ToJson(map.notes.places)}, {"zones", ToJson(map.notes.zones)}};
  COVEY_RETURN_IF_ERROR(WriteFile(out / "notes.json", FormatJson(notes)));
  return 1;
}

absl::StatusOr<size_t> ExportLive(const std::filesystem::path& out, const OperatorClient& client) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<MapWithPaths> maps, client.ExportAll());
  if (maps.empty()) return absl::FailedPreconditionError("there is no map yet; no robot has sent a scan");
  COVEY_ASSIGN_OR_RETURN(const G2oGraph graph, client.GraphOf(0));
  COVEY_RETURN_IF_ERROR(WriteMapFolders(out, maps));
  COVEY_RETURN_IF_ERROR(WriteG2o(out / "graph.g2o", graph));
  if (maps.size() > 1) PrintWarning("not all maps have been joined; the others are in " + (out / "maps").string());
  return maps.size();
}

// While a saved map is in use, that is the site's map, with the paths that robots have driven in it.
absl::StatusOr<size_t> ExportSite(const std::filesystem::path& out, const OperatorClient& client) {
  COVEY_ASSIGN_OR_RETURN(const Catalogue library, client.SavedMaps());
  if (!library.in_use) return ExportLive(out, client);
  COVEY_ASSIGN_OR_RETURN(MapWithPaths live, client.Export(library.in_use->id));
  COVEY_RETURN_IF_ERROR(ExportSaved(out, {library.in_use->name, library.in_use->version}, client).status());
  COVEY_RETURN_IF_ERROR(WriteFile(out / "map.png", DrawMapPng(live.grid, live.trajectories)));
  COVEY_RETURN_IF_ERROR(WriteTrajectories(out / "trajectories", live.trajectories));
  return 1;
}

absl::Status ExportMaps(const ExportFlags& flags, const OperatorClient& client, const ClientFlags& client_flags) {
  COVEY_ASSIGN_OR_RETURN(const size_t maps,
                         flags.map ? ExportSaved(flags.out, *flags.map, client) : ExportSite(flags.out, client));
  const std::string map = flags.out / "map.yaml";
  std::cout << (client_flags.json ? FormatJson({{"map", map}, {"maps", maps}}) : Printable(map) + '\n');
  return absl::OkStatus();
}

}  // namespace

void AddMapExportCommand(Command map) {
  const auto flags = std::make_shared<ExportFlags>();
  Command command =
      map.Subcommand("export", "Write the server's map and the robots' trajectories.", "covey map export --out site");
  command.Add("--out", "DIR", flags->out, "Where map.yaml, map.pgm, map.png, graph.g2o and trajectories/ go.")
      .Required();
  AddMapName(command, "--map", flags->map, "One from the library. Default: the map that the robots work in.");
  OnConnected(command, [flags](const OperatorClient& client, const ClientFlags& client_flags) {
    return ExportMaps(*flags, client, client_flags);
  });
}

}  // namespace covey
