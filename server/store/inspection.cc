#include "server/store/inspection.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_replace.h>

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include "server/store/library_tables.h"
#include "server/store/mapping_tables.h"
#include "server/store/schema.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr std::array<std::pair<const char*, const char*>, 7> kCounts{{
    {"robots", "SELECT count(DISTINCT robot) FROM tracks"},
    {"boots", "SELECT count(*) FROM tracks"},
    {"keyframes", "SELECT count(*) FROM keyframes"},
    {"keyframes_deleted", "SELECT sum(last - first + 1) FROM gaps"},
    {"missions", "SELECT count(*) FROM missions"},
    {"events", "SELECT count(*) FROM events WHERE kind != 'command'"},
    {"commands", "SELECT count(*) FROM events WHERE kind = 'command'"},
}};

// Each gives a sentence for every row that is wrong.
constexpr std::array kDisagreements{
    "SELECT 'a row of ' || \"table\" || ' has no track' FROM pragma_foreign_key_check GROUP BY \"table\"",
    "SELECT 'the map in use, version ' || version || ' of map ' || map || ', is missing' FROM map_in_use"
    " WHERE map != 0 AND (map, version) NOT IN (SELECT map, version FROM map_versions)",
    "SELECT 'versions of the map ' || name || ' are missing' FROM map_versions GROUP BY map"
    " HAVING count(*) != max(version)",
    "SELECT 'map ' || map || ' has notes and no version' FROM map_notes WHERE map NOT IN (SELECT map FROM "
    "map_versions)",
};

class Inspector {
 public:
  Inspector(const std::filesystem::path& file, Inspection& found) : file_(file.string()), found_(found) {}

  absl::Status Run(Database database) {
    COVEY_RETURN_IF_ERROR(database.Execute("BEGIN"));
    COVEY_ASSIGN_OR_RETURN(const int64_t version, database.QueryInteger("PRAGMA user_version"));
    COVEY_ASSIGN_OR_RETURN(
        const int64_t bytes,
        database.QueryInteger("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"));
    found_.counts = {{"schema", version}, {"bytes", bytes}};
    ListDamage(database, "SELECT * FROM pragma_integrity_check(10) WHERE integrity_check != 'ok'");
    if (!found_.damage.empty()) return absl::OkStatus();  // No row can be trusted.
    if (version < std::ssize(ServerSchema().migrations)) {
      COVEY_ASSIGN_OR_RETURN(database, database.UpgradedCopy(ServerSchema()));
    }
    for (const auto& [name, sql] : kCounts) {
      const absl::StatusOr<int64_t> count = database.QueryInteger(sql);
      if (Note(count.status())) found_.counts.emplace_back(name, *count);
    }
    for (const char* sql : kDisagreements) ListDamage(database, sql);
    Note(CheckGraph(database));
    // The coarsest cells, so that no map is too large that some server could draw.
    Coordinator coordinator({.mapping = {.resolution_m = 0.2}}, 1);
    Note(LoadSite(database, coordinator));
    Library library;
    Note(LoadLibrary(database, library));
    found_.library = library.List();
    for (const MapVersion& saved : found_.library.versions) Note(ReadVersion(database, saved).status());
    return absl::OkStatus();
  }

 private:
  // Returns whether all is well.
  bool Note(const absl::Status& status) {
    const std::string message(status.message());
    if (!status.ok() && std::ranges::count(found_.damage, message) == 0) found_.damage.push_back(message);
    return status.ok();
  }

  void ListDamage(Database& database, std::string_view sql) {
    Note(database.Query(sql, {}, [&](const Row& row) {
      found_.damage.push_back(file_ + ": " + absl::StrReplaceAll(std::string(row.Bytes(0)), {{"\n", " "}}));
      return absl::OkStatus();
    }));
  }

  // A replay does not miss the last keyframes of a boot, but the graph may show that they were there.
  absl::Status CheckGraph(Database& database) {
    COVEY_ASSIGN_OR_RETURN(const GraphState graph, ReadGraph(database));
    found_.counts.emplace_back("submaps", graph.submaps.size());
    found_.counts.emplace_back("loops", graph.loops.size());
    std::map<std::tuple<std::string, uint64_t, uint32_t>, size_t> stored;
    COVEY_RETURN_IF_ERROR(database.Query(
        "SELECT robot, boot, submap, count(*) FROM keyframes JOIN tracks ON track = tracks.id GROUP BY track, submap",
        {}, [&](const Row& row) {
          stored[{std::string(row.Bytes(0)), row.Integer(1), row.Integer(2)}] = row.Integer(3);
          return absl::OkStatus();
        }));
    for (const SubmapState& submap : graph.submaps) {
      const size_t known = std::max({size_t{1}, submap.spent_keyframes, submap.submap_from_keyframes.size()});
      const size_t has = stored[{submap.key.robot, submap.key.boot, submap.key.index}];
      if (has >= known) continue;
      return absl::DataLossError(absl::StrCat(file_, ": submap ", submap.key.index, " of ", submap.key.robot, " has ",
                                              has, " keyframes, and the graph knows of ", known));
    }
    return absl::OkStatus();
  }

  std::string file_;
  Inspection& found_;
};

}  // namespace

absl::StatusOr<Inspection> InspectDatabase(const std::filesystem::path& file) {
  Inspection found;
  absl::StatusOr<Database> database = Database::OpenToRead(file, ServerSchema());
  const absl::Status status = database.ok() ? Inspector(file, found).Run(*std::move(database)) : database.status();
  if (absl::IsDataLoss(status)) {
    found.damage.emplace_back(status.message());
  } else {
    COVEY_RETURN_IF_ERROR(status);
  }
  return found;
}

}  // namespace covey
