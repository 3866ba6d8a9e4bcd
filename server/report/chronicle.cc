#include "server/report/chronicle.h"

#include <absl/strings/str_cat.h>

#include <deque>
#include <limits>
#include <optional>
#include <string>

#include "server/fleet/clock_reading.h"
#include "server/store/library_tables.h"
#include "shared/rpc/encoding.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::StatusOr<Mission> ReadStoredMission(Database& database, MissionId id) {
  std::optional<Mission> mission;
  COVEY_RETURN_IF_ERROR(
      database.Query("SELECT mission FROM missions WHERE id = ?", {id}, [&](const Row& row) -> absl::Status {
        COVEY_ASSIGN_OR_RETURN(mission, DecodeMission(row.Bytes(0)));
        return absl::OkStatus();
      }));
  if (mission) return *std::move(mission);
  COVEY_ASSIGN_OR_RETURN(const int64_t last, database.QueryInteger("SELECT max(id) FROM missions"));
  return absl::NotFoundError(absl::StrCat("there is no mission ", id, "; ",
                                          last == 0 ? "none has been submitted" : absl::StrCat("the last is ", last)));
}

absl::Status ReadMissionEvents(Database& database, int64_t end_event, Chronicle& chronicle) {
  constexpr size_t kHalf = Chronicle::kMostEvents / 2;
  std::deque<Event> latest;
  COVEY_RETURN_IF_ERROR(database.Query(
      "SELECT time_s, mission, robot, kind, message FROM events WHERE kind NOT IN ('command', ?4) AND"
      " (mission = ?1 OR (mission = 0 AND ?2 > 0 AND id BETWEEN ?2 AND ?3)) ORDER BY id",
      {chronicle.mission.id, chronicle.start_event, end_event, std::string_view(kClockKind)}, [&](const Row& row) {
        latest.push_back({row.Real(0), row.Integer(1), std::string(row.Bytes(2)), std::string(row.Bytes(3)),
                          std::string(row.Bytes(4))});
        if (latest.size() <= kHalf) return absl::OkStatus();
        if (chronicle.events.size() < kHalf) {
          chronicle.events.push_back(std::move(latest.front()));
        } else {
          ++chronicle.events_left_out;
        }
        latest.pop_front();
        return absl::OkStatus();
      }));
  chronicle.events.insert(chronicle.events.end(), latest.begin(), latest.end());
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Chronicle> ReadChronicle(Database& database, MissionId id) {
  Chronicle chronicle;
  COVEY_ASSIGN_OR_RETURN(chronicle.mission, ReadStoredMission(database, id));
  int64_t end_event = std::numeric_limits<int64_t>::max();
  COVEY_RETURN_IF_ERROR(database.Query("SELECT time_s FROM events ORDER BY id DESC LIMIT 1", {}, [&](const Row& row) {
    chronicle.end_s = row.Real(0);
    return absl::OkStatus();
  }));
  COVEY_RETURN_IF_ERROR(database.Query(
      "SELECT id, time_s, kind FROM events WHERE mission = ? AND kind IN ('mission_started', 'mission_ended')"
      " ORDER BY id",
      {id}, [&](const Row& row) {
        if (row.Bytes(2) == "mission_ended") {
          end_event = row.Integer(0);
          chronicle.end_s = row.Real(1);
        } else if (chronicle.start_event == 0) {
          chronicle.start_event = row.Integer(0);
          chronicle.start_s = row.Real(1);
        }
        return absl::OkStatus();
      }));
  COVEY_ASSIGN_OR_RETURN(const int64_t earlier,
                         database.QueryInteger("SELECT count(*) FROM events WHERE kind = 'mission_started' AND id < ?",
                                               {chronicle.start_event}));
  chronicle.is_first = earlier == 0;
  COVEY_RETURN_IF_ERROR(database.Query(
      "SELECT robot, kind, max(id) FROM events WHERE kind IN ('robot_connected', 'robot_disconnected') AND id < ?"
      " GROUP BY robot",
      {end_event}, [&](const Row& row) {
        const bool left_before = row.Bytes(1) == "robot_disconnected" && row.Integer(2) < chronicle.start_event;
        if (left_before) chronicle.absent.emplace(row.Bytes(0));
        return absl::OkStatus();
      }));
  COVEY_RETURN_IF_ERROR(ReadMissionEvents(database, end_event, chronicle));
  return chronicle;
}

absl::StatusOr<std::shared_ptr<const FloorPlan>> ReadPlanAtStart(Database& database, const Chronicle& chronicle,
                                                                 MapId map) {
  Library library;
  COVEY_RETURN_IF_ERROR(LoadLibrary(database, library));
  const Catalogue catalogue = library.List();
  std::optional<MapVersion> chosen;
  bool saved_since = false;
  for (const MapVersion& version : catalogue.versions) {
    if (version.id != map) continue;
    const std::string message = "saved the map " + version.ToString();
    COVEY_ASSIGN_OR_RETURN(
        const int64_t later,
        database.QueryInteger("SELECT count(*) FROM events WHERE id > ? AND kind = 'map_saved' AND message = ?",
                              {chronicle.start_event, std::string_view(message)}));
    saved_since = saved_since || later > 0;
    if (!saved_since) chosen = version;
  }
  if (!saved_since && catalogue.in_use && catalogue.in_use->id == map) chosen = catalogue.in_use;
  if (!chosen) return nullptr;
  COVEY_ASSIGN_OR_RETURN(const SavedVersion saved, ReadVersion(database, *chosen));
  return saved.plan;
}

}  // namespace covey
