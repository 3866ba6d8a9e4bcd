#include "cli/output/map_report.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include "cli/output/table.h"

namespace covey {
namespace {

bool IsInUse(const MapVersion& version, const Catalogue& library) {
  return library.in_use && library.in_use->id == version.id && library.in_use->version == version.version;
}

}  // namespace

Json CornersOf(const Polygon& polygon) {
  Json json;
  for (const Point2& corner : polygon) json.push_back({corner.x(), corner.y()});
  return json;
}

std::string ListCorners(const Polygon& polygon) {
  return absl::StrJoin(polygon, " ", [](std::string* text, const Point2& corner) {
    absl::StrAppend(text, corner.x(), ",", corner.y());
  });
}

Json ToJson(const MapVersion& version, bool in_use) {
  return {{"id", version.id},
          {"name", version.name},
          {"version", version.version},
          {"parent", version.parent == 0 ? Json() : Json(version.parent)},
          {"free_m2", Rounded(version.free_m2, 1)},
          {"in_use", in_use}};
}

Json ToJson(const Catalogue& library) {
  Json json = Json::array();
  for (const MapVersion& version : library.versions) json.push_back(ToJson(version, IsInUse(version, library)));
  return json;
}

Json ToJson(const std::vector<NamedPlace>& places) {
  Json json = Json::array();
  for (const auto& [name, position, yaw] : places) {
    json.push_back({{"name", name}, {"x", position.x()}, {"y", position.y()}, {"yaw", OrNull(yaw)}});
  }
  return json;
}

Json ToJson(const std::vector<NamedZone>& zones) {
  Json json = Json::array();
  for (const auto& [name, outline, speed] : zones) {
    json.push_back({{"name", name}, {"corners", CornersOf(outline)}, {"max_speed_mps", OrNull(speed)}});
  }
  return json;
}

std::string Describe(const Catalogue& library) {
  Table table{{"SAVED_MAP", "FREE_M2", "UPDATES", "IN_USE"}};
  for (const MapVersion& version : library.versions) {
    table.push_back({version.ToString(), absl::StrFormat("%.1f", version.free_m2),
                     version.parent == 0 ? "-" : absl::StrCat("@", version.parent),
                     IsInUse(version, library) ? "yes" : "-"});
  }
  return FormatTable(table);
}

std::string Describe(const std::vector<NamedPlace>& places) {
  Table table{{"PLACE", "POSITION", "YAW"}};
  for (const auto& [name, position, yaw] : places) {
    table.push_back(
        {name, absl::StrFormat("%.2f,%.2f", position.x(), position.y()), yaw ? absl::StrFormat("%.2f", *yaw) : "-"});
  }
  return FormatTable(table);
}

std::string Describe(const std::vector<NamedZone>& zones) {
  Table table{{"ZONE", "RULE", "CORNERS"}};
  for (const auto& [name, outline, speed] : zones) {
    table.push_back({name, speed ? absl::StrCat(*speed, " m/s") : "keep out", ListCorners(outline)});
  }
  return FormatTable(table);
}

}  // namespace covey
