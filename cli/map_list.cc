#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include <iostream>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/json.h"
#include "cli/output/table.h"

namespace covey {
namespace {

absl::Status ListMaps(const OperatorClient& client, const ClientFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<MapInfo> maps, client.Maps());
  Json json = Json::array();
  Table table{{"ID", "EXPLORED_M2", "SUBMAPS", "KEYFRAMES", "LOOPS", "ROBOTS"}};
  for (const MapInfo& map : maps) {
    json.push_back({{"id", map.id},
                    {"explored_m2", Rounded(map.explored_m2, 1)},
                    {"submaps", map.submaps},
                    {"keyframes", map.keyframes},
                    {"loops", map.loops},
                    {"robots", map.robots}});
    table.push_back({absl::StrCat(map.id), absl::StrFormat("%.1f", map.explored_m2), absl::StrCat(map.submaps),
                     absl::StrCat(map.keyframes), absl::StrCat(map.loops), absl::StrJoin(map.robots, ",")});
  }
  std::cout << (flags.json ? FormatJson(json) : FormatTable(table));
  return absl::OkStatus();
}

}  // namespace

void AddMapListCommand(Command map) {
  OnConnected(map.Subcommand("list", "List the server's maps.", "covey map list --json"), ListMaps);
}

}  // namespace covey
