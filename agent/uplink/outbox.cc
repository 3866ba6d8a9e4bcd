#include "agent/uplink/outbox.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <array>

#include "shared/formats/files.h"
#include "shared/rpc/encoding.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr std::array<std::string_view, 2> kMigrations = {R"sql(
  CREATE TABLE boots (
    boot INTEGER PRIMARY KEY,
    hello BLOB NOT NULL,                       -- covey.v1.Hello
    last_sequence INTEGER NOT NULL DEFAULT 0,  -- Of the newest keyframe made, delivered or not.
    x REAL,                                    -- Where the robot last was; NULL if that is no use as a start.
    y REAL,
    yaw REAL
  ) STRICT;

  CREATE TABLE keyframes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,  -- Never reused, since the sender resumes from it.
    boot INTEGER NOT NULL REFERENCES boots,
    sequence INTEGER NOT NULL,
    keyframe BLOB NOT NULL,  -- covey.v1.Keyframe
    UNIQUE (boot, sequence)
  ) STRICT;
)sql",
                                                         R"sql(
  ALTER TABLE boots ADD COLUMN last_keyframe BLOB;  -- covey.v1.Keyframe
  ALTER TABLE boots ADD COLUMN local_x REAL;        -- The place that x, y and yaw give, in the boot's local frame.
  ALTER TABLE boots ADD COLUMN local_y REAL;
  ALTER TABLE boots ADD COLUMN local_yaw REAL;

  CREATE TABLE orders (
    id INTEGER PRIMARY KEY,  -- Always 1.
    orders BLOB NOT NULL     -- covey.v1.Orders
  ) STRICT;
)sql"};

constexpr Schema kSchema{.name = "outbox", .application_id = 0x4356594F, .migrations = kMigrations};  // CVYO

absl::Status RecordPose(Database& database, int64_t boot, const Pose2& in_map, const std::optional<Pose2>& in_local) {
  COVEY_RETURN_IF_ERROR(database.Execute("UPDATE boots SET x = ?, y = ?, yaw = ?, local_x = NULL WHERE boot = ?",
                                         {in_map.x(), in_map.y(), in_map.yaw(), boot}));
  if (!in_local) return absl::OkStatus();
  return database.Execute("UPDATE boots SET local_x = ?, local_y = ?, local_yaw = ? WHERE boot = ?",
                          {in_local->x(), in_local->y(), in_local->yaw(), boot});
}

std::optional<Pose2> PoseAt(const Row& row, int column) {
  if (row.IsNull(column)) return std::nullopt;
  return Pose2(row.Real(column), row.Real(column + 1), row.Real(column + 2));
}

}  // namespace

absl::StatusOr<Outbox> Outbox::Open(const std::filesystem::path& folder, Hello hello) {
  COVEY_RETURN_IF_ERROR(MakeFolder(folder));
  COVEY_ASSIGN_OR_RETURN(Database database, Database::Open(folder / "outbox.db", kSchema));
  Outbox outbox(std::move(database), std::move(hello));
  COVEY_RETURN_IF_ERROR(outbox.database_.Transaction([&] { return outbox.BeginBoot(); }));
  return outbox;
}

absl::Status Outbox::BeginBoot() {
  COVEY_ASSIGN_OR_RETURN(const int64_t last_boot, database_.QueryInteger("SELECT max(boot) FROM boots"));
  hello_.boot = std::max(hello_.boot, static_cast<uint64_t>(last_boot) + 1);
  const auto boot = static_cast<int64_t>(hello_.boot);

  int64_t last_used = 0;
  COVEY_RETURN_IF_ERROR(
      database_.Query("SELECT boot, hello, x, y, yaw, local_x, local_y, local_yaw, last_keyframe FROM boots"
                      " WHERE last_sequence > 0 ORDER BY boot DESC LIMIT 1",
                      {}, [&](const Row& row) {
                        last_used = row.Integer(0);
                        return CarryOnFrom(row);
                      }));
  COVEY_RETURN_IF_ERROR(database_.Query("SELECT orders FROM orders", {}, [&](const Row& row) -> absl::Status {
    COVEY_ASSIGN_OR_RETURN(orders_, DecodeOrders(row.Bytes(0)));
    return absl::OkStatus();
  }));

  COVEY_RETURN_IF_ERROR(
      database_.Execute("DELETE FROM boots WHERE boot != ? AND boot NOT IN (SELECT boot FROM keyframes)", {last_used}));
  COVEY_RETURN_IF_ERROR(
      database_.Execute("INSERT INTO boots (boot, hello) VALUES (?, ?)", {boot, Blob{Encode(hello_)}}));
  return hello_.start ? RecordPose(database_, boot, *hello_.start, Pose2()) : absl::OkStatus();
}

absl::Status Outbox::CarryOnFrom(const Row& boot) {
  COVEY_ASSIGN_OR_RETURN(const Hello earlier, DecodeHello(boot.Bytes(1)));
  if (earlier.robot != hello_.robot) {
    return absl::InvalidArgumentError(
        absl::StrCat("belongs to the robot \"", earlier.robot, "\"; give each robot a state folder of its own"));
  }
  hello_.start = PoseAt(boot, 2);
  const std::optional<Pose2> old_local_from_local = PoseAt(boot, 5);
  absl::StatusOr<Keyframe> view = DecodeKeyframe(boot.Bytes(8));
  if (!old_local_from_local || !view.ok()) return absl::OkStatus();
  view->local_from_submap = old_local_from_local->Inverse() * view->local_from_submap;
  last_view_ = *std::move(view);
  return absl::OkStatus();
}

absl::Status Outbox::Commit(const OutboxChanges& changes) {
  const auto boot = static_cast<int64_t>(hello_.boot);
  return database_.Transaction([&] {
    for (const auto& [of_boot, sequence] : changes.delivered) {
      COVEY_RETURN_IF_ERROR(database_.Execute("DELETE FROM keyframes WHERE boot = ? AND sequence <= ?",
                                              {static_cast<int64_t>(of_boot), static_cast<int64_t>(sequence)}));
    }
    for (const Keyframe& keyframe : changes.keyframes) {
      const auto sequence = static_cast<int64_t>(keyframe.sequence);
      COVEY_RETURN_IF_ERROR(database_.Execute("INSERT INTO keyframes (boot, sequence, keyframe) VALUES (?, ?, ?)",
                                              {boot, sequence, Blob{Encode(keyframe)}}));
    }
    if (!changes.keyframes.empty()) {
      const Keyframe& last = changes.keyframes.back();
      COVEY_RETURN_IF_ERROR(database_.Execute("UPDATE boots SET last_sequence = ?, last_keyframe = ? WHERE boot = ?",
                                              {static_cast<int64_t>(last.sequence), Blob{Encode(last)}, boot}));
    }
    if (changes.orders) {
      COVEY_RETURN_IF_ERROR(
          database_.Execute("REPLACE INTO orders (id, orders) VALUES (1, ?)", {Blob{Encode(*changes.orders)}}));
    }
    // A start is read in the site's frame, and a robot that was given none may be in a map of its own.
    if (!changes.map_from_body || !hello_.start) return absl::OkStatus();
    return RecordPose(database_, boot, *changes.map_from_body, changes.local_from_body);
  });
}

absl::StatusOr<std::vector<Hello>> Outbox::EarlierBoots(int limit) {
  std::vector<Hello> boots;
  COVEY_RETURN_IF_ERROR(database_.Query(
      "SELECT hello FROM boots WHERE boot < ? AND boot IN (SELECT boot FROM keyframes) ORDER BY boot LIMIT ?",
      {static_cast<int64_t>(hello_.boot), int64_t{limit}}, [&](const Row& row) -> absl::Status {
        COVEY_ASSIGN_OR_RETURN(boots.emplace_back(), DecodeHello(row.Bytes(0)));
        return absl::OkStatus();
      }));
  return boots;
}

absl::StatusOr<std::vector<OutboxEntry>> Outbox::EntriesAfter(int64_t id, int limit) {
  std::vector<OutboxEntry> entries;
  COVEY_RETURN_IF_ERROR(database_.Query("SELECT id, boot, keyframe FROM keyframes WHERE id > ? ORDER BY id LIMIT ?",
                                        {id, int64_t{limit}}, [&](const Row& row) {
                                          entries.push_back({.id = row.Integer(0),
                                                             .boot = static_cast<uint64_t>(row.Integer(1)),
                                                             .keyframe = std::string(row.Bytes(2))});
                                          return absl::OkStatus();
                                        }));
  return entries;
}

}  // namespace covey
