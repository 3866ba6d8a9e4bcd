#include "server/report/page.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_replace.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "page_files.h"
#include "shared/messages/library.h"
#include "shared/messages/names.h"

namespace covey {
namespace {

using PageJson = nlohmann::ordered_json;

double Hundredths(double value) { return std::round(value * 100) / 100; }

PageJson PointJson(const Point2& point) { return {Hundredths(point.x()), Hundredths(point.y())}; }

PageJson OutlineJson(const Polygon& outline) {
  PageJson corners = PageJson::array();
  for (const Point2& corner : outline) corners.push_back(PointJson(corner));
  return corners;
}

// Each run is two numbers: its length, and then occupancy + 4 × (step + 256 × robot).
PageJson MapJson(const MapAccount& map) {
  const GridLayout& layout = map.picture.layout;
  PageJson runs = PageJson::array();
  for (const auto& [length, cell] : map.picture.runs) {
    runs.push_back(length);
    runs.push_back(static_cast<int>(cell.occupancy) + 4 * (cell.first.step + 256 * cell.first.robot));
  }
  return {{"id", map.id},
          {"saved", map.id >= kFirstSavedMapId},
          {"origin", PointJson(layout.origin)},
          {"resolution", layout.resolution_m},
          {"width", layout.width},
          {"height", layout.height},
          {"runs", std::move(runs)}};
}

PageJson RobotJson(const RobotAccount& robot) {
  PageJson seen = PageJson::array();
  for (const double area_m2 : robot.seen_m2) seen.push_back(Hundredths(area_m2));
  PageJson path = PageJson::array();
  for (const PathPiece& piece : robot.path) {
    PageJson poses = PageJson::array();
    for (const auto& [time_s, pose] : piece.poses) {
      poses.push_back({Hundredths(time_s), Hundredths(pose.x()), Hundredths(pose.y()), Hundredths(pose.yaw())});
    }
    path.push_back({{"map", piece.map}, {"poses", std::move(poses)}});
  }
  return {{"name", robot.name},
          {"distance_m", Hundredths(robot.distance_m)},
          {"seen_m2", std::move(seen)},
          {"path", std::move(path)}};
}

// The map that a robot ended in, or else the first.
MapId LastMapOf(const MissionAccount& account, const std::string& name) {
  const auto robot = std::ranges::find(account.robots, name, &RobotAccount::name);
  if (robot != account.robots.end()) return robot->path.back().map;
  return account.maps.empty() ? 0 : account.maps.front().id;
}

void AddPlaces(const MissionAccount& account, PageJson& json) {
  const MissionSpec& spec = account.mission.spec;
  json["unreached"] = json["goals"] = json["keep_out"] = PageJson::array();
  for (const UnreachedPlace& place : account.mission.unreached) {
    json["unreached"].push_back({{"map", place.map != 0 ? place.map : LastMapOf(account, place.robot)},
                                 {"at", PointJson(place.position)},
                                 {"robot", place.robot},
                                 {"reason", place.reason}});
  }
  for (const Destination& goal : spec.destinations) {
    json["goals"].push_back(
        {{"map", LastMapOf(account, goal.robot)}, {"at", PointJson(goal.position)}, {"place", goal.place}});
  }
  for (const Polygon& zone : spec.keep_out) json["keep_out"].push_back(OutlineJson(zone));
  json["boundary"] = OutlineJson(spec.boundary);
}

PageJson AccountJson(const MissionAccount& account) {
  constexpr size_t kLongestMessage = 500;
  const Mission& mission = account.mission;
  PageJson json{{"id", mission.id},
                {"task", NameOf(mission.spec.task)},
                {"state", NameOf(mission.state)},
                {"ended", HasEnded(mission.state)},
                {"reason", mission.reason},
                {"started", account.started},
                {"steps", MissionAccount::kSteps},
                {"duration_s", Hundredths(account.duration_s)},
                {"mapped_m2", Hundredths(account.mapped_m2())},
                {"known_before_m2", Hundredths(account.known_before_m2)},
                {"notes", account.notes}};
  AddPlaces(account, json);
  json["events"] = json["robots"] = json["maps"] = PageJson::array();
  for (const Event& event : account.events) {
    const char* const more = event.message.size() > kLongestMessage ? "…" : "";
    json["events"].push_back({{"time_s", Hundredths(event.time_s)},
                              {"robot", event.robot},
                              {"kind", event.kind},
                              {"message", event.message.substr(0, kLongestMessage) + more}});
  }
  for (const RobotAccount& robot : account.robots) json["robots"].push_back(RobotJson(robot));
  for (const MapAccount& map : account.maps) json["maps"].push_back(MapJson(map));
  return json;
}

}  // namespace

std::string RenderPage(const MissionAccount& account) {
  // With no "<" in it, no text can end the element or begin a comment.
  const std::string json = absl::StrReplaceAll(
      AccountJson(account).dump(-1, ' ', true, PageJson::error_handler_t::replace), {{"<", "\\u003c"}});
  // One pass, so what is put in is never searched.
  return absl::StrReplaceAll(kPageHtml, {{"{{id}}", absl::StrCat(account.mission.id)},
                                         {"{{style}}", kPageCss},
                                         {"{{account}}", json},
                                         {"{{script}}", absl::StrCat(kMapViewJs, kChartJs, kPageJs)}});
}

}  // namespace covey
