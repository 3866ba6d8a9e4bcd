#include "server/store/schema.h"

#include <array>

namespace covey {
namespace {

// Columns are what rows are found by. The rest is a covey.v1 message, which can gain fields with no migration.
constexpr std::array<std::string_view, 5> kMigrations = {R"sql(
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
)sql",
                                                         R"sql(
  ALTER TABLE graphs ADD COLUMN passes INTEGER NOT NULL DEFAULT 0;  -- So many of its submaps, the last, may be forgotten.

  CREATE TABLE gaps (  -- The keyframes that retention has deleted.
    track INTEGER NOT NULL REFERENCES tracks,
    first INTEGER NOT NULL,  -- Sequences, inclusive.
    last INTEGER NOT NULL,
    PRIMARY KEY (track, first)
  ) STRICT;

  CREATE TABLE inherited (
    last_event INTEGER NOT NULL  -- Events up to this were stored before there was retention, and it spares them.
  ) STRICT;
  INSERT INTO inherited SELECT coalesce(max(id), 0) FROM events;

  CREATE INDEX events_by_bound ON events (kind = 'command', id);
)sql"};

constexpr Schema kSchema{.name = "server database", .application_id = 0x43565953, .migrations = kMigrations};  // CVYS

}  // namespace

const Schema& ServerSchema() { return kSchema; }

}  // namespace covey
