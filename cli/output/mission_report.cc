#include "cli/output/mission_report.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include "cli/output/table.h"
#include "shared/messages/names.h"

namespace covey {

Json ToJson(std::span<const UnreachedPlace> places) {
  Json json = Json::array();
  for (const auto& [map, position, reason] : places) {
    json.push_back(
        {{"map", map}, {"x", Rounded(position.x(), 2)}, {"y", Rounded(position.y(), 2)}, {"reason", reason}});
  }
  return json;
}

Json ToJson(const Mission& mission) {
  const ExploreSpec& spec = mission.spec;
  Json boundary;
  for (const Point2& corner : spec.boundary) boundary.push_back({corner.x(), corner.y()});
  return {{"id", mission.id},
          {"task", "explore"},
          {"state", NameOf(mission.state)},
          {"reason", mission.reason},
          {"elapsed_s", Rounded(mission.elapsed_s, 1)},
          {"explored_m2", Rounded(mission.explored_m2, 1)},
          {"frontiers", mission.frontiers},
          {"strategy", spec.strategy ? Json(NameOf(*spec.strategy)) : Json()},
          {"time_limit_s", spec.time_limit_s ? Json(*spec.time_limit_s) : Json()},
          {"boundary", boundary},
          {"unreached", ToJson(mission.unreached)}};
}

std::string Describe(const Mission& mission) {
  const ExploreSpec& spec = mission.spec;
  Table rows{{"mission", absl::StrCat(mission.id)}, {"task", "explore"}, {"state", NameOf(mission.state)}};
  if (!mission.reason.empty()) rows.push_back({"reason", mission.reason});
  rows.push_back({"elapsed", absl::StrFormat("%.0f s", mission.elapsed_s)});
  rows.push_back({"explored", absl::StrFormat("%.1f m²", mission.explored_m2)});
  if (mission.state == MissionState::kRunning) rows.push_back({"frontiers", absl::StrCat(mission.frontiers)});
  if (spec.strategy) rows.push_back({"strategy", NameOf(*spec.strategy)});
  if (spec.time_limit_s) rows.push_back({"time limit", absl::StrCat(*spec.time_limit_s, " s")});
  if (!spec.boundary.empty()) {
    rows.push_back({"boundary", ""});
    for (const Point2& corner : spec.boundary) absl::StrAppend(&rows.back()[1], corner.x(), ",", corner.y(), " ");
  }
  for (const auto& [map, position, reason] : mission.unreached) {
    rows.push_back({"unreached", absl::StrFormat("%.2f,%.2f in map %d: %s", position.x(), position.y(), map, reason)});
  }
  return FormatTable(rows);
}

}  // namespace covey
