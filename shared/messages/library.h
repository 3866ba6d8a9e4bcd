// Saved maps, and what operators have noted on them: the plain form of library.proto.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "shared/geometry/polygon.h"

namespace covey {

struct FloorPlan;

// Saved maps have the ids from this one on, one for each name. Those below are of maps that robots have begun.
inline constexpr int kFirstSavedMapId = 1'000'001;

struct NamedPlace {
  std::string name;
  Point2 position = Point2::Zero();
  std::optional<double> yaw;
};

struct NamedZone {
  std::string name;
  Polygon outline;
  std::optional<double> max_speed_mps;  // Absent: robots keep out.
};

// They hold for every version of a map.
struct MapNotes {
  std::vector<NamedPlace> places;
  std::vector<NamedZone> zones;
};

// One change to a map's notes. A place or a zone replaces any of its name.
struct NotesEdit {
  std::optional<NamedPlace> place;
  std::optional<NamedZone> zone;
  std::string remove_place;
  std::string remove_zone;
};

// How operators name a saved map.
struct MapName {
  std::string name;  // Empty for the one in use.
  int version = 0;   // Zero for the newest.

  std::string ToString() const { return version == 0 ? name : name + "@" + std::to_string(version); }
};

struct MapVersion {
  int id = 0;
  std::string name;
  int version = 0;  // From 1.
  int parent = 0;   // The version that robots brought up to date to make this one, or zero.
  double free_m2 = 0;

  std::string ToString() const { return MapName{name, version}.ToString(); }
};

struct LibraryMap {
  MapVersion about;
  std::shared_ptr<const FloorPlan> plan;  // Never null.
  MapNotes notes;
};

struct Catalogue {
  std::vector<MapVersion> versions;  // In the order saved.
  std::optional<MapVersion> in_use;
};

}  // namespace covey
