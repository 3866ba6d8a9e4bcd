#include "server/store/store.h"

#include <absl/strings/match.h>

#include <algorithm>

#include "server/fleet/clock_reading.h"
#include "server/store/library_tables.h"
#include "server/store/mapping_tables.h"
#include "server/store/schema.h"
#include "shared/messages/names.h"
#include "shared/rpc/encoding.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::Status InsertEvent(Database& database, const Event& event) {
  return database.Execute("INSERT INTO events (time_s, mission, robot, kind, message) VALUES (?, ?, ?, ?, ?)",
                          {event.time_s, event.mission, event.robot, event.kind, event.message});
}

// Each robot's last clock reading among the old events stays, since it times the keyframes of the missions that follow.
absl::Status TrimEvents(Database& database, bool commands, int keep) {
  const int64_t is_command = commands ? 1 : 0;
  COVEY_ASSIGN_OR_RETURN(
      const int64_t last,
      database.QueryInteger("SELECT id FROM events WHERE (kind = 'command') = ? ORDER BY id DESC LIMIT 1 OFFSET ?",
                            {is_command, int64_t{keep}}));
  return database.Execute(
      "DELETE FROM events WHERE (kind = 'command') = ?1 AND id > (SELECT last_event FROM inherited) AND id <= ?2 AND id"
      " NOT IN (SELECT max(id) FROM events WHERE (kind = 'command') = ?1 AND id <= ?2 AND kind = ?3 GROUP BY robot)",
      {is_command, last, std::string_view(kClockKind)});
}

absl::Status ReplaceOrders(Database& database, const RobotOrders& orders) {
  return database.Execute("REPLACE INTO orders (robot, given, accepted) VALUES (?, ?, ?)",
                          {orders.robot, Blob{Encode(orders.given)}, Blob{Encode(orders.accepted)}});
}

absl::Status ReplaceHomes(Database& database, const Homes& homes) {
  COVEY_RETURN_IF_ERROR(database.Execute("DELETE FROM homes"));
  const std::string_view verdict = homes.verdict ? NameOf(*homes.verdict) : "";
  for (const auto& [robot, home] : homes.robots) {
    COVEY_RETURN_IF_ERROR(database.Execute(
        "INSERT INTO homes (robot, mission, submap, x, y, resting, verdict) VALUES (?, ?, ?, ?, ?, ?, ?)",
        {robot, homes.mission, int64_t{home.place.submap}, home.place.in_submap.x(), home.place.in_submap.y(),
         int64_t{home.resting ? 1 : 0}, verdict}));
  }
  return absl::OkStatus();
}

absl::Status LoadHomes(Database& database, Coordinator& coordinator) {
  Homes homes;
  COVEY_RETURN_IF_ERROR(
      database.Query("SELECT robot, mission, submap, x, y, resting, verdict FROM homes", {}, [&](const Row& row) {
        homes.mission = row.Integer(1);
        homes.robots[std::string(row.Bytes(0))] = {
            .place = {static_cast<SubmapId>(row.Integer(2)), {row.Real(3), row.Real(4)}},
            .resting = row.Integer(5) != 0};
        for (const auto& [state, name] : kMissionStateNames) {
          if (HasEnded(state) && row.Bytes(6) == name) homes.verdict = state;
        }
        return absl::OkStatus();
      }));
  coordinator.RestoreHomes(std::move(homes));
  return absl::OkStatus();
}

absl::Status LoadOrders(Database& database, OrderBook& book) {
  return database.Query("SELECT robot, given, accepted FROM orders", {}, [&](const Row& row) -> absl::Status {
    RobotOrders orders{.robot = std::string(row.Bytes(0))};
    COVEY_ASSIGN_OR_RETURN(orders.given, DecodeOrders(row.Bytes(1)));
    COVEY_ASSIGN_OR_RETURN(orders.accepted, DecodeOrders(row.Bytes(2)));
    book.Restore(orders);
    return absl::OkStatus();
  });
}

}  // namespace

absl::Status LoadSite(Database& database, Coordinator& coordinator) {
  COVEY_RETURN_IF_ERROR(LoadMapping(database, coordinator));
  COVEY_RETURN_IF_ERROR(LoadLibrary(database, coordinator.library()));
  coordinator.mapper().SetBase(coordinator.library().in_use());
  COVEY_RETURN_IF_ERROR(LoadOrders(database, coordinator.orders()));
  COVEY_RETURN_IF_ERROR(database.Query("SELECT time_s FROM events ORDER BY id DESC LIMIT 1", {}, [&](const Row& row) {
    coordinator.ResumeAt(row.Real(0));
    return absl::OkStatus();
  }));
  COVEY_RETURN_IF_ERROR(database.Query("SELECT mission FROM missions ORDER BY id", {}, [&](const Row& row) {
    const absl::StatusOr<Mission> mission = DecodeMission(row.Bytes(0));
    if (mission.ok()) coordinator.Restore(*mission);
    return mission.status();
  }));
  return LoadHomes(database, coordinator);
}

absl::StatusOr<Store> Store::Open(const std::filesystem::path& file, const RetentionOptions& retention) {
  COVEY_ASSIGN_OR_RETURN(Database database, Database::Open(file, ServerSchema()));
  return Store(std::move(database), retention);
}

absl::Status Store::Commit(const StoreBatch& batch) {
  // Finding the oldest events to keep means counting them all, so it waits for a hundredth of a bound.
  const size_t trim_period = std::min(retention_.events, retention_.commands) / 100;
  const bool trims = batch.events.size() > events_until_trim_;
  absl::Status committed = database_.Transaction([&] {
    COVEY_RETURN_IF_ERROR(WriteMapping(database_, batch));
    for (const Mission& mission : batch.missions) {
      COVEY_RETURN_IF_ERROR(
          database_.Execute("REPLACE INTO missions (id, mission) VALUES (?, ?)", {mission.id, Blob{Encode(mission)}}));
    }
    for (const Event& event : batch.events) COVEY_RETURN_IF_ERROR(InsertEvent(database_, event));
    if (trims) {
      COVEY_RETURN_IF_ERROR(TrimEvents(database_, /*commands=*/false, retention_.events));
      COVEY_RETURN_IF_ERROR(TrimEvents(database_, /*commands=*/true, retention_.commands));
    }
    for (const RobotOrders& orders : batch.orders) COVEY_RETURN_IF_ERROR(ReplaceOrders(database_, orders));
    if (batch.homes) COVEY_RETURN_IF_ERROR(ReplaceHomes(database_, *batch.homes));
    return WriteLibrary(database_, batch.library);
  });
  if (committed.ok()) events_until_trim_ = trims ? trim_period : events_until_trim_ - batch.events.size();
  return committed;
}

absl::Status Store::LoadInto(Coordinator& coordinator) {
  absl::Status loaded = LoadSite(database_, coordinator);
  if (loaded.ok() || absl::StrContains(loaded.message(), "backup")) return loaded;
  return {loaded.code(), std::string(loaded.message()) + "; run `covey db check`, and restore a backup"};
}

absl::StatusOr<SavedVersion> Store::ReadVersion(const MapVersion& about) {
  return covey::ReadVersion(database_, about);
}

absl::StatusOr<std::vector<StoredEvent>> Store::EventsAfter(int64_t id, int limit) {
  std::vector<StoredEvent> events;
  COVEY_RETURN_IF_ERROR(
      database_.Query("SELECT id, time_s, mission, robot, kind, message FROM events WHERE id > ? ORDER BY id LIMIT ?",
                      {id, int64_t{limit}}, [&](const Row& row) {
                        events.push_back({.id = row.Integer(0),
                                          .event = {.time_s = row.Real(1),
                                                    .mission = row.Integer(2),
                                                    .robot = std::string(row.Bytes(3)),
                                                    .kind = std::string(row.Bytes(4)),
                                                    .message = std::string(row.Bytes(5))}});
                        return absl::OkStatus();
                      }));
  return events;
}

}  // namespace covey
