#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include <iostream>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/json.h"
#include "cli/output/map_report.h"
#include "cli/output/table.h"

namespace covey {
namespace {

absl::Status ListMaps(bool only_saved, const OperatorClient& client, const ClientFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Catalogue library, client.SavedMaps());
  if (only_saved) {
    std::cout << (flags.json ? FormatJson(ToJson(library)) : Describe(library));
    return absl::OkStatus();
  }
  COVEY_ASSIGN_OR_RETURN(const std::vector<MapInfo> maps, client.Maps());
  Json json = Json::array();
  Table table{{"ID", "EXPLORED_M2", "SUBMAPS", "KEYFRAMES", "LOOPS", "ROBOTS"}};
  for (const MapInfo& map : maps) {
    json.push_back({{"id", map.id},
                    {"explored_m2", Rounded(map.explored_m2, 1)},
                    {"submaps", map.submaps},
                    {"keyframes", map.keyframes},
                    {"loops", map.loops},
                    {"robots", map.robots},
                    {"saved_as", OrNull(map.saved_as)}});
    table.push_back({absl::StrCat(map.id), absl::StrFormat("%.1f", map.explored_m2), absl::StrCat(map.submaps),
                     absl::StrCat(map.keyframes), absl::StrCat(map.loops), absl::StrJoin(map.robots, ",")});
  }
  std::cout << (flags.json ? FormatJson(json) : FormatTable(table));
  if (!flags.json && !library.versions.empty()) std::cout << '\n' << Describe(library);
  return absl::OkStatus();
}

}  // namespace

void AddMapListCommand(Command map) {
  const auto only_saved = std::make_shared<bool>();
  Command command = map.Subcommand("list", "List the maps that the robots work in, and the library.",
                                   "covey map list --saved --json");
  command.AddSwitch("--saved", *only_saved, "Only the library. With --json, it is listed only so.");
  OnConnected(command, [only_saved](const OperatorClient& client, const ClientFlags& flags) {
    return ListMaps(*only_saved, client, flags);
  });
}

}  // namespace covey
