// The server's database: one SQLite file from which a server can carry on.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/coordinator.h"
#include "server/mapping/graph_state.h"
#include "shared/messages/fleet.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/operator.h"
#include "shared/sqlite/database.h"

namespace covey {

struct RobotKeyframe {
  std::string robot;
  uint64_t boot = 0;
  Keyframe keyframe;
};

// What is stored together or not at all.
struct StoreBatch {
  std::vector<Hello> tracks;             // In the order that the mapper heard of them. Repeats are ignored.
  std::vector<RobotKeyframe> keyframes;  // Likewise. Their tracks are in this batch or an earlier one.
  std::optional<GraphState> graph;       // Replaces the stored one, and deletes the keyframes in its gaps.
  std::vector<Mission> missions;         // Each replaces the stored one of its id.
  std::vector<Event> events;
  std::vector<RobotOrders> orders;  // Each replaces the stored ones of its robot.
  std::optional<Homes> homes;       // Replaces the stored ones: only one mission is ever under way.
  LibraryChanges library;

  bool empty() const {
    return tracks.empty() && keyframes.empty() && !graph && missions.empty() && events.empty() && orders.empty() &&
           !homes && library.empty();
  }
};

struct StoredEvent {
  int64_t id = 0;  // From 1, in the order stored.
  Event event;
};

// As `Store::LoadInto`, from a database with the newest schema. It only reads.
absl::Status LoadSite(Database& database, Coordinator& coordinator);

// Not thread-safe.
class Store {
 public:
  // Creates the file if it is missing. Refuses one that is not a server's, is from a newer covey, or is in use.
  static absl::StatusOr<Store> Open(const std::filesystem::path& file, const RetentionOptions& retention = {});

  // When this returns OK, the batch survives a power cut.
  absl::Status Commit(const StoreBatch& batch);

  // Replays the tracks, keyframes, graph, library, orders, missions and homes into a coordinator that has not been
  // used.
  absl::Status LoadInto(Coordinator& coordinator);

  // The first `limit` events whose id is greater than `id`.
  absl::StatusOr<std::vector<StoredEvent>> EventsAfter(int64_t id, int limit);

  absl::StatusOr<SavedVersion> ReadVersion(const MapVersion& about);

 private:
  Store(Database database, const RetentionOptions& retention) : database_(std::move(database)), retention_(retention) {}

  Database database_;
  RetentionOptions retention_;
  size_t events_until_trim_ = 0;
};

}  // namespace covey
