#include "server/library/library.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <ranges>
#include <set>

#include "shared/geometry/zone.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kMostPlaces = 2000;
constexpr size_t kMostZoneCorners = 2000;  // Of one map's zones in all.
constexpr double kLongestSideM = 3000;
constexpr double kLargestAreaM2 = 600'000;

template <typename Named>
void Put(const Named& entry, std::vector<Named>& list) {
  const auto old = std::ranges::find(list, entry.name, &Named::name);
  (old == list.end() ? list.emplace_back() : *old) = entry;
}

template <typename Named>
absl::Status Remove(const std::string& name, const char* kind, std::vector<Named>& list) {
  if (name.empty() || std::erase_if(list, [&](const Named& entry) { return entry.name == name; }) > 0) {
    return absl::OkStatus();
  }
  return absl::NotFoundError(absl::StrCat("the map has no ", kind, " named ", name));
}

absl::Status CheckNotes(const MapNotes& notes) {
  size_t corners = 0;
  for (const NamedZone& zone : notes.zones) {
    corners += zone.outline.size();
    if (!EnclosesArea(zone.outline)) {
      return absl::InvalidArgumentError("the zone " + zone.name +
                                        " encloses no area; list its corners in order around it");
    }
  }
  if (notes.places.size() <= kMostPlaces && corners <= kMostZoneCorners) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("a map may have ", kMostPlaces, " places, and zones with ",
                                                 kMostZoneCorners, " corners in all; remove some"));
}

}  // namespace

// Agents and the server each hold the whole rectangle round a map's known cells, at 5 cm.
absl::Status CheckPlan(const FloorPlan& plan) {
  const GridLayout& cells = plan.grid.layout();
  const auto too_large = [] {
    return absl::InvalidArgumentError(absl::StrCat("the map is over ", kLongestSideM, " m long, or spans over ",
                                                   kLargestAreaM2, " m²; check its resolution, or crop it"));
  };
  if (cells.resolution_m > kLongestSideM) return too_large();
  const GridLayout metres = LayoutAround(plan, 1);
  const bool fits =
      std::max(metres.width, metres.height) <= kLongestSideM && static_cast<double>(metres.size()) <= kLargestAreaM2;
  return fits ? absl::OkStatus() : too_large();
}

absl::Status CheckHasFloor(const FloorPlan& plan) {
  if (FreeAreaOf(plan.grid) > 0) return absl::OkStatus();
  return absl::InvalidArgumentError("the map has no free floor for a robot to be on; check its negate and free_thresh");
}

void LibraryChanges::Append(LibraryChanges later) {
  std::ranges::move(later.versions, std::back_inserter(versions));
  for (auto& [map, changed] : later.notes) notes[map] = std::move(changed);
  if (later.in_use) in_use = std::move(later.in_use);
}

absl::StatusOr<SavedVersion> Library::Add(const std::string& name, FloorPlan plan, G2oGraph graph, int parent) {
  COVEY_RETURN_IF_ERROR(CheckPlan(plan));
  MapVersion about{
      .id = kFirstSavedMapId, .name = name, .version = 1, .parent = parent, .free_m2 = FreeAreaOf(plan.grid)};
  for (const MapVersion& other : versions_) about.id = std::max(about.id, other.id + 1);
  if (const absl::StatusOr<MapVersion> newest = Find({name}); newest.ok()) {
    about.id = newest->id;
    about.version = newest->version + 1;
  }
  versions_.push_back(about);
  return changes_.versions.emplace_back(
      SavedVersion{about, std::make_shared<const FloorPlan>(std::move(plan)), std::move(graph)});
}

absl::StatusOr<MapVersion> Library::Find(const MapName& name) const {
  if (name.name.empty()) {
    if (in_use_) return name.version == 0 ? in_use_->about : Find({in_use_->about.name, name.version});
    return absl::FailedPreconditionError(
        "no saved map is in use; name one, or run `covey map save` or `covey map import`");
  }
  std::set<std::string> names;
  for (const MapVersion& version : std::views::reverse(versions_)) {
    if (version.name == name.name && (name.version == 0 || name.version == version.version)) return version;
    names.insert(version.name);
  }
  if (names.contains(name.name)) {
    return absl::NotFoundError(
        absl::StrCat(name.name, " has no version ", name.version, "; `covey map list` shows them"));
  }
  return absl::NotFoundError(absl::StrCat("there is no saved map named ", name.name, "; the library ",
                                          names.empty() ? "is empty" : "has " + absl::StrJoin(names, ", ")));
}

void Library::Use(const MapVersion& version, std::shared_ptr<const FloorPlan> plan) {
  changes_.in_use = plan ? version : MapVersion{};
  in_use_ =
      plan ? std::make_shared<const LibraryMap>(LibraryMap{version, std::move(plan), NotesOf(version.id)}) : nullptr;
}

MapNotes Library::NotesOf(int map) const {
  const auto notes = notes_.find(map);
  return notes == notes_.end() ? MapNotes{} : notes->second;
}

absl::StatusOr<MapNotes> Library::Edit(const std::string& name, const NotesEdit& edit) {
  COVEY_ASSIGN_OR_RETURN(const MapVersion map, Find({name}));
  MapNotes notes = NotesOf(map.id);
  if (!edit.place && !edit.zone && edit.remove_place.empty() && edit.remove_zone.empty()) return notes;
  if (edit.place) Put(*edit.place, notes.places);
  if (edit.zone) Put(*edit.zone, notes.zones);
  COVEY_RETURN_IF_ERROR(Remove(edit.remove_place, "place", notes.places));
  COVEY_RETURN_IF_ERROR(Remove(edit.remove_zone, "zone", notes.zones));
  COVEY_RETURN_IF_ERROR(CheckNotes(notes));
  SetNotes(map.id, notes);
  return notes;
}

void Library::SetNotes(int map, const MapNotes& notes) {
  changes_.notes[map] = notes_[map] = notes;
  if (in_use_ && in_use_->about.id == map) {
    in_use_ = std::make_shared<const LibraryMap>(LibraryMap{in_use_->about, in_use_->plan, notes});
  }
}

void Library::Restore(std::vector<MapVersion> versions, std::map<int, MapNotes> notes) {
  versions_ = std::move(versions);
  notes_ = std::move(notes);
}

}  // namespace covey
