// Between the library and the mapper: saves what the robots have mapped, and changes the map that they work in.
#pragma once

#include <absl/status/statusor.h>

#include <optional>
#include <string>

#include "server/library/library.h"
#include "server/mapping/mapper.h"

namespace covey {

class Curator {
 public:
  Curator(Library& library, Mapper& mapper) : library_(library), mapper_(mapper) {}

  // Saves `site`, the map that the robots work in. With no name, it is the next version of the one in use.
  absl::StatusOr<MapVersion> Save(std::optional<MapId> site, const std::string& name, bool use);

  // With no plan, none is used. Here and in `Save`, other work that would be lost is first saved as "autosave".
  void Use(const MapVersion& version, std::shared_ptr<const FloorPlan> plan) { Switch(version, std::move(plan), 0); }

  // Has the map in use explored again from nothing but what `robots` see now. New floor is autosaved first.
  void BeginSurvey(std::span<const TrackId> robots);

 private:
  void Autosave(MapId map);
  void Switch(const MapVersion& version, std::shared_ptr<const FloorPlan> plan, MapId just_saved);

  Library& library_;
  Mapper& mapper_;
};

// Fills in the destinations that name places, and refuses any in one of the map's keep-out zones. `map` may be null.
absl::Status ResolvePlaces(const LibraryMap* map, MissionSpec& spec);

// None if `map` is null.
std::vector<Polygon> KeepOutZonesOf(const LibraryMap* map);

}  // namespace covey
