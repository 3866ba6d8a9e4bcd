#include <absl/strings/str_format.h>

#include <algorithm>
#include <iostream>
#include <memory>

#include "cli/commands.h"
#include "cli/output/json.h"
#include "shared/config/terminal.h"
#include "shared/formats/map_server.h"

namespace covey {
namespace {

struct MapInfoFlags {
  std::filesystem::path map;
  bool json = false;
};

absl::Status PrintMapInfo(const MapInfoFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const SavedMap map, ReadMap(flags.map));
  for (const std::string& warning : map.warnings) PrintWarning(warning);
  const GridLayout& layout = map.grid.layout();
  const double cell_m = layout.resolution_m;
  const Pose2 origin = map.map_from_grid * Pose2(layout.origin, 0);
  Json json = {{"width", layout.width},
               {"height", layout.height},
               {"resolution", cell_m},
               {"origin", {Rounded(origin.x(), 6), Rounded(origin.y(), 6), Rounded(origin.yaw(), 6)}}};
  std::string text = absl::StrFormat("size      %d x %d cells of %g m, %g x %g m\norigin    %.3f, %.3f, yaw %g\n",
                                     layout.width, layout.height, cell_m, layout.width * cell_m, layout.height * cell_m,
                                     origin.x(), origin.y(), origin.yaw());
  for (const auto& [name, occupancy] :
       {std::pair("free", Occupancy::kFree), std::pair("occupied", Occupancy::kOccupied),
        std::pair("unknown", Occupancy::kUnknown)}) {
    const int64_t cells = std::ranges::count(map.grid.cells(), occupancy);
    json[name] = cells;
    absl::StrAppendFormat(&text, "%-9s %d cells, %.1f m²\n", name, cells, static_cast<double>(cells) * cell_m * cell_m);
  }
  std::cout << (flags.json ? FormatJson(json) : text);
  return absl::OkStatus();
}

}  // namespace

void AddMapInfoCommand(Command map) {
  const auto flags = std::make_shared<MapInfoFlags>();
  Command command = map.Subcommand("info", "Show the size and contents of a saved map.", "covey map info run/map.yaml");
  command.Add("map", "MAP.yaml", flags->map, "A map in ROS map_server format.").Required();
  command.AddSwitch("--json", flags->json, "Print JSON.");
  command.OnRun([flags] { return PrintMapInfo(*flags); });
}

}  // namespace covey
