#include "server/store/library_tables.h"

#include "shared/rpc/encoding.h"
#include "shared/status/status.h"

namespace covey {

absl::Status WriteLibrary(Database& database, const LibraryChanges& changes) {
  for (const auto& [about, plan, graph] : changes.versions) {
    COVEY_RETURN_IF_ERROR(database.Execute(
        "INSERT INTO map_versions (map, version, name, parent, free_m2, plan, graph) VALUES (?, ?, ?, ?, ?, ?, ?)",
        {int64_t{about.id}, int64_t{about.version}, about.name, int64_t{about.parent}, about.free_m2,
         Blob{Encode(*plan)}, Blob{Encode(graph)}}));
  }
  for (const auto& [map, notes] : changes.notes) {
    COVEY_RETURN_IF_ERROR(
        database.Execute("REPLACE INTO map_notes (map, notes) VALUES (?, ?)", {int64_t{map}, Blob{Encode(notes)}}));
  }
  if (!changes.in_use) return absl::OkStatus();
  return database.Execute("REPLACE INTO map_in_use (id, map, version) VALUES (1, ?, ?)",
                          {int64_t{changes.in_use->id}, int64_t{changes.in_use->version}});
}

absl::Status LoadLibrary(Database& database, Library& library) {
  std::vector<MapVersion> versions;
  std::optional<MapVersion> in_use;
  COVEY_RETURN_IF_ERROR(database.Query(
      "SELECT map, name, version, parent, free_m2, (map, version) IN (SELECT map, version FROM map_in_use)"
      " FROM map_versions ORDER BY id",
      {}, [&](const Row& row) {
        const auto number = [&](int column) { return static_cast<int>(row.Integer(column)); };
        versions.push_back({number(0), std::string(row.Bytes(1)), number(2), number(3), row.Real(4)});
        if (number(5) != 0) in_use = versions.back();
        return absl::OkStatus();
      }));
  std::map<int, MapNotes> notes;
  COVEY_RETURN_IF_ERROR(database.Query("SELECT map, notes FROM map_notes", {}, [&](const Row& row) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(notes[static_cast<int>(row.Integer(0))], DecodeMapNotes(row.Bytes(1)));
    return absl::OkStatus();
  }));
  library.Restore(std::move(versions), std::move(notes));
  if (!in_use) return absl::OkStatus();
  COVEY_ASSIGN_OR_RETURN(const SavedVersion saved, ReadVersion(database, *in_use));
  library.Use(saved.about, saved.plan);
  library.TakeChanges();
  return absl::OkStatus();
}

absl::StatusOr<SavedVersion> ReadVersion(Database& database, const MapVersion& about) {
  SavedVersion saved{.about = about};
  const auto read = [&](const Row& row) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(FloorPlan plan, DecodeFloorPlan(row.Bytes(0)));
    saved.plan = std::make_shared<const FloorPlan>(std::move(plan));
    COVEY_ASSIGN_OR_RETURN(saved.graph, DecodeMapGraph(row.Bytes(1)));
    return absl::OkStatus();
  };
  COVEY_RETURN_IF_ERROR(
      At(about.ToString(), database.Query("SELECT plan, graph FROM map_versions WHERE map = ? AND version = ?",
                                          {int64_t{about.id}, int64_t{about.version}}, read)));
  if (!saved.plan) return absl::UnavailableError(about.ToString() + " is not yet stored");
  return saved;
}

}  // namespace covey
