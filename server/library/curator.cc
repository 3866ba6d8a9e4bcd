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
  if (use) Switch(site, saved.about, saved.plan);
  return saved.about;
}

void Curator::Use(std::optional<MapId> site, const MapVersion& version, std::shared_ptr<const FloorPlan> plan) {
  // It fails only if there is no floor to save.
  if (site && mapper_.HasWorkIn(*site)) Save(site, "autosave", false).IgnoreError();
  Switch(site, version, std::move(plan));
}

void Curator::Switch(std::optional<MapId> site, const MapVersion& version, std::shared_ptr<const FloorPlan> plan) {
  if (site) mapper_.Clear(*site);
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
