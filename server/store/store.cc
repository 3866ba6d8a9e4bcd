#include "server/store/store.h"

#include <array>
#include <map>

#include "server/store/graph_encoding.h"
#include "server/store/library_tables.h"
#include "shared/messages/names.h"
#include "shared/rpc/encoding.h"
#include "shared/status/status.h"

namespace covey {
namespace {

// Columns are what rows are found by. The rest is a covey.v1 message, which can gain fields with no migration.
constexpr std::array<std::string_view, 4> kMigrations = {R"sql(
  CREATE TABLE tracks (  -- One boot of one robot.
    id INTEGER PRIMARY KEY,
    robot TEXT NOT NULL,
    boot INTEGER NOT NULL,
    hello BLOB NOT NULL,  -- covey.v1.Hello
    UNIQUE (robot, boot)
  ) STRICT;

  CREATE TABLE keyframes (
    id INTEGER PRIMARY KEY,  -- The order of arrival, which a replay follows.
    track INTEGER NOT NULL REFERENCES tracks,
    sequence INTEGER NOT NULL,
    submap INTEGER NOT NULL,
    keyframe BLOB NOT NULL,  -- covey.v1.Keyframe
    UNIQUE (track, sequence)
  ) STRICT;

  CREATE TABLE graphs (
    id INTEGER PRIMARY KEY,  -- 1 is the graph that the server works on.
    graph BLOB NOT NULL      -- covey.v1.PoseGraph
  ) STRICT;

  CREATE TABLE missions (
    id INTEGER PRIMARY KEY,
    mission BLOB NOT NULL  -- covey.v1.Mission
  ) STRICT;

  CREATE TABLE events (
    id INTEGER PRIMARY KEY AUTOINCREMENT,  -- Never reused, since readers resume from it.
    time_s REAL NOT NULL,
    mission INTEGER NOT NULL,  -- 0 for none.
    robot TEXT NOT NULL,       -- Empty for none.
    kind TEXT NOT NULL,
    message TEXT NOT NULL
  ) STRICT;
)sql",
                                                         R"sql(
  CREATE TABLE orders (
    robot TEXT PRIMARY KEY,
    given BLOB NOT NULL,    -- covey.v1.Orders
    accepted BLOB NOT NULL  -- covey.v1.Orders: the last whose settings the robot took.
  ) STRICT;
)sql",
                                                         R"sql(
  CREATE TABLE homes (  -- Where each robot began the latest mission to start.
    robot TEXT PRIMARY KEY,
    mission INTEGER NOT NULL,
    submap INTEGER NOT NULL,  -- From 0, in the order of the submaps' first keyframes.
    x REAL NOT NULL,          -- In that submap.
    y REAL NOT NULL,
    resting INTEGER NOT NULL,  -- It was sent there for its battery.
    verdict TEXT NOT NULL      -- The state that the mission ends in once the robots are home; empty while they work.
  ) STRICT;
)sql",
                                                         R"sql(
  CREATE TABLE map_versions (
    id INTEGER PRIMARY KEY,  -- The order of saving.
    map INTEGER NOT NULL,    -- One for each name.
    version INTEGER NOT NULL,
    name TEXT NOT NULL,
    parent INTEGER NOT NULL,  -- The version that it brings up to date, or 0.
    free_m2 REAL NOT NULL,
    plan BLOB NOT NULL,   -- covey.v1.FloorPlan
    graph BLOB NOT NULL,  -- covey.v1.MapGraph
    UNIQUE (map, version)
  ) STRICT;

  CREATE TABLE map_notes (
    map INTEGER PRIMARY KEY,
    notes BLOB NOT NULL  -- covey.v1.MapNotes
  ) STRICT;

  CREATE TABLE map_in_use (
    id INTEGER PRIMARY KEY,  -- Always 1.
    map INTEGER NOT NULL,    -- 0 for none.
    version INTEGER NOT NULL
  ) STRICT;
)sql"};

constexpr Schema kSchema{.name = "server database", .application_id = 0x43565953, .migrations = kMigrations};  // CVYS

absl::Status InsertTrack(Database& database, const Hello& hello) {
  return database.Execute("INSERT INTO tracks (robot, boot, hello) VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                          {hello.robot, static_cast<int64_t>(hello.boot), Blob{Encode(hello)}});
}

absl::Status InsertKeyframe(Database& database, const RobotKeyframe& entry) {
  return database.Execute(
      "INSERT INTO keyframes (track, sequence, submap, keyframe)"
      " VALUES ((SELECT id FROM tracks WHERE robot = ? AND boot = ?), ?, ?, ?) ON CONFLICT DO NOTHING",
      {entry.robot, static_cast<int64_t>(entry.boot), static_cast<int64_t>(entry.keyframe.sequence),
       int64_t{entry.keyframe.submap}, Blob{Encode(entry.keyframe)}});
}

absl::Status InsertEvent(Database& database, const Event& event) {
  return database.Execute("INSERT INTO events (time_s, mission, robot, kind, message) VALUES (?, ?, ?, ?, ?)",
                          {event.time_s, event.mission, event.robot, event.kind, event.message});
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

absl::Status LoadMapper(Database& database, Coordinator& coordinator) {
  Mapper& mapper = coordinator.mapper();
  std::map<int64_t, TrackId> tracks;
  COVEY_RETURN_IF_ERROR(database.Query("SELECT id, hello FROM tracks ORDER BY id", {}, [&](const Row& row) {
    const absl::StatusOr<Hello> hello = DecodeHello(row.Bytes(1));
    if (hello.ok()) tracks[row.Integer(0)] = coordinator.AddTrack(*hello);
    return hello.status();
  }));
  COVEY_RETURN_IF_ERROR(
      database.Query("SELECT track, keyframe FROM keyframes ORDER BY id", {}, [&](const Row& row) -> absl::Status {
        const auto track = tracks.find(row.Integer(0));
        if (track == tracks.end()) return absl::InvalidArgumentError("a keyframe's track is missing");
        COVEY_ASSIGN_OR_RETURN(Keyframe keyframe, DecodeKeyframe(row.Bytes(1)));
        return mapper.AddKeyframe(track->second, std::move(keyframe));
      }));
  return database.Query("SELECT graph FROM graphs WHERE id = 1", {}, [&](const Row& row) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(const GraphState graph, DecodeGraph(row.Bytes(0)));
    return mapper.Restore(graph);
  });
}

}  // namespace

absl::StatusOr<Store> Store::Open(const std::filesystem::path& file) {
  COVEY_ASSIGN_OR_RETURN(Database database, Database::Open(file, kSchema));
  return Store(std::move(database));
}

absl::Status Store::Commit(const StoreBatch& batch) {
  return database_.Transaction([&] {
    for (const Hello& hello : batch.tracks) COVEY_RETURN_IF_ERROR(InsertTrack(database_, hello));
    for (const RobotKeyframe& entry : batch.keyframes) COVEY_RETURN_IF_ERROR(InsertKeyframe(database_, entry));
    if (batch.graph) {
      COVEY_RETURN_IF_ERROR(
          database_.Execute("REPLACE INTO graphs (id, graph) VALUES (1, ?)", {Blob{Encode(*batch.graph)}}));
    }
    for (const Mission& mission : batch.missions) {
      COVEY_RETURN_IF_ERROR(
          database_.Execute("REPLACE INTO missions (id, mission) VALUES (?, ?)", {mission.id, Blob{Encode(mission)}}));
    }
    for (const Event& event : batch.events) COVEY_RETURN_IF_ERROR(InsertEvent(database_, event));
    for (const RobotOrders& orders : batch.orders) COVEY_RETURN_IF_ERROR(ReplaceOrders(database_, orders));
    if (batch.homes) COVEY_RETURN_IF_ERROR(ReplaceHomes(database_, *batch.homes));
    return WriteLibrary(database_, batch.library);
  });
}

absl::Status Store::LoadInto(Coordinator& coordinator) {
  COVEY_RETURN_IF_ERROR(LoadMapper(database_, coordinator));
  COVEY_RETURN_IF_ERROR(LoadLibrary(database_, coordinator.library()));
  coordinator.mapper().SetBase(coordinator.library().in_use());
  COVEY_RETURN_IF_ERROR(LoadOrders(database_, coordinator.orders()));
  COVEY_RETURN_IF_ERROR(database_.Query("SELECT time_s FROM events ORDER BY id DESC LIMIT 1", {}, [&](const Row& row) {
    coordinator.ResumeAt(row.Real(0));
    return absl::OkStatus();
  }));
  COVEY_RETURN_IF_ERROR(database_.Query("SELECT mission FROM missions ORDER BY id", {}, [&](const Row& row) {
    const absl::StatusOr<Mission> mission = DecodeMission(row.Bytes(0));
    if (mission.ok()) coordinator.Restore(*mission);
    return mission.status();
  }));
  return LoadHomes(database_, coordinator);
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
