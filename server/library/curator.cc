#include "server/library/curator.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <utility>

#include "shared/status/status.h"

namespace covey {

absl::StatusOr<MapVersion> Curator::Save(std::optional<MapId> site, const std::string& name, bool use) {
  const std::shared_ptr<const LibraryMap> base = library_.in_use();
  if (name.empty() && !base) return absl::InvalidArgumentError("no saved map is in use, so the map needs a name");
  if (!site) return absl::FailedPreconditionError("there is no map yet; no robot has sent a scan");
  FloorPlan plan = mapper_.PlanOf(*site);
  COVEY_RETURN_IF_ERROR(CheckHasFloor(plan));
  const bool is_update = base && (name.empty() || name == base->about.name);
  COVEY_ASSIGN_OR_RETURN(const SavedVersion saved,
                         library_.Add(is_update ? base->about.name : name, std::move(plan), mapper_.GraphOf(*site),
                                      is_update ? base->about.version : 0));
  // It is in the same frame, so the same zones must bind.
  if (base && saved.about.version == 1) library_.SetNotes(saved.about.id, base->notes);
  if (use) Switch(saved.about, saved.plan, *site);
  return saved.about;
}

void Curator::BeginSurvey(std::span<const TrackId> robots) {
  constexpr double kWorthSavingM2 = 2;
  const MapVersion& base = library_.in_use()->about;
  if (FreeAreaOf(mapper_.PlanOf(base.id).grid) > base.free_m2 + kWorthSavingM2) Autosave(base.id);
  mapper_.Clear(robots);
}

// It fails only for a map that is too large for the library, whose keyframes are still in the database.
void Curator::Autosave(MapId map) { library_.Add("autosave", mapper_.PlanOf(map), mapper_.GraphOf(map)).IgnoreError(); }

void Curator::Switch(const MapVersion& version, std::shared_ptr<const FloorPlan> plan, MapId just_saved) {
  for (const MapId map : mapper_.MapsWithWork()) {
    if (map != just_saved) Autosave(map);
  }
  mapper_.Clear();
  library_.Use(version, std::move(plan));
  mapper_.SetBase(library_.in_use());
}

absl::Status ResolvePlaces(const LibraryMap* map, MissionSpec& spec) {
  for (Destination& destination : spec.destinations) {
    if (!destination.place.empty()) {
      if (map == nullptr) {
        return absl::InvalidArgumentError(
            "places belong to a saved map, and none is in use; run `covey map save` first");
      }
      const auto place = std::ranges::find(map->notes.places, destination.place, &NamedPlace::name);
      if (place == map->notes.places.end()) {
        return absl::NotFoundError(absl::StrCat(map->about.name, " has no place named ", destination.place,
                                                "; `covey map place list` shows them"));
      }
      destination.position = place->position;
      destination.yaw = place->yaw;
    }
    if (map == nullptr) continue;
    for (const NamedZone& zone : map->notes.zones) {
      if (zone.max_speed_mps || !Contains(zone.outline, destination.position)) continue;
      return absl::InvalidArgumentError(absl::StrCat("the goal at ", destination.position.x(), ",",
                                                     destination.position.y(), " is in the keep-out zone ", zone.name,
                                                     "; move one or the other"));
    }
  }
  return absl::OkStatus();
}

std::vector<Polygon> KeepOutZonesOf(const LibraryMap* map) {
  std::vector<Polygon> zones;
  if (map == nullptr) return zones;
  for (const NamedZone& zone : map->notes.zones) {
    if (!zone.max_speed_mps) zones.push_back(zone.outline);
  }
  return zones;
}

}  // namespace covey
