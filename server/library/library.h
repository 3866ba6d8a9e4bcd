// The saved maps: their names and versions, their notes, and which is in use. Only that one's cells are held here.
#pragma once

#include <absl/status/statusor.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "shared/formats/g2o.h"
#include "shared/grid/floor_plan.h"
#include "shared/messages/library.h"

namespace covey {

// A version never changes once it is saved.
struct SavedVersion {
  MapVersion about;
  std::shared_ptr<const FloorPlan> plan;
  G2oGraph graph;  // Empty if it was imported.
};

// What must outlast the server.
struct LibraryChanges {
  std::vector<SavedVersion> versions;
  std::map<int, MapNotes> notes;     // By the map's id.
  std::optional<MapVersion> in_use;  // With id zero for none.

  bool empty() const { return versions.empty() && notes.empty() && !in_use; }
  void Append(LibraryChanges later);
};

// Refuses a plan that is too large to hold.
absl::Status CheckPlan(const FloorPlan& plan);

// A plan with none can be kept, and cannot be used.
absl::Status CheckHasFloor(const FloorPlan& plan);

class Library {
 public:
  // Makes the next version of `name`.
  absl::StatusOr<SavedVersion> Add(const std::string& name, FloorPlan plan, G2oGraph graph = {}, int parent = 0);

  absl::StatusOr<MapVersion> Find(const MapName& name) const;

  // With no plan, none is in use.
  void Use(const MapVersion& version, std::shared_ptr<const FloorPlan> plan);

  // It is another object after any change. Null if none is in use.
  const std::shared_ptr<const LibraryMap>& in_use() const { return in_use_; }

  MapNotes NotesOf(int map) const;
  void SetNotes(int map, const MapNotes& notes);
  absl::StatusOr<MapNotes> Edit(const std::string& name, const NotesEdit& edit);

  Catalogue List() const { return {versions_, in_use_ ? std::optional(in_use_->about) : std::nullopt}; }

  // Takes back what was stored. Call `Use` next, and drop the changes that it makes.
  void Restore(std::vector<MapVersion> versions, std::map<int, MapNotes> notes);

  LibraryChanges TakeChanges() { return std::exchange(changes_, {}); }

 private:
  std::vector<MapVersion> versions_;
  std::map<int, MapNotes> notes_;
  std::shared_ptr<const LibraryMap> in_use_;
  LibraryChanges changes_;
};

}  // namespace covey
