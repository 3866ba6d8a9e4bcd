// What an agent keeps on its own disk: the keyframes that the server has not yet stored, where the robot last was and
// what it saw there, and its orders.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "shared/messages/fleet.h"
#include "shared/messages/keyframe.h"
#include "shared/sqlite/database.h"

namespace covey {

struct OutboxEntry {
  int64_t id = 0;  // Greater in each entry than in any before it.
  uint64_t boot = 0;
  std::string keyframe;  // A covey.v1.Keyframe.
};

// What is written together or not at all.
struct OutboxChanges {
  std::vector<Keyframe> keyframes;         // Of this boot, in order.
  std::map<uint64_t, uint64_t> delivered;  // For a boot, the sequence number up to which the server has stored it.
  std::optional<Pose2> map_from_body;      // Where the next boot will say that it starts.
  std::optional<Pose2> local_from_body;    // The same place.
  std::optional<Orders> orders;
};

// Not thread-safe.
class Outbox {
 public:
  // Opens the outbox in `folder`, making both if need be, and begins a boot. Its number is `hello.boot`, or greater if
  // that has been used. Once any boot has made a keyframe, the start is where the robot last was, whatever `hello`
  // says, and the folder is refused to a robot of another name.
  static absl::StatusOr<Outbox> Open(const std::filesystem::path& folder, Hello hello);

  // Of this boot.
  const Hello& hello() const { return hello_; }
  // The newest keyframe of earlier boots, in this boot's local frame. Absent if there is no start to relate it to.
  const std::optional<Keyframe>& last_view() const { return last_view_; }
  // Those that the robot held when this boot began.
  const Orders& orders() const { return orders_; }

  // When this returns OK, the changes survive a power cut.
  absl::Status Commit(const OutboxChanges& changes);

  // The oldest `limit` earlier boots that still have keyframes here.
  absl::StatusOr<std::vector<Hello>> EarlierBoots(int limit);
  // The first `limit` entries whose id is greater than `id`.
  absl::StatusOr<std::vector<OutboxEntry>> EntriesAfter(int64_t id, int limit);
  // Of all boots.
  absl::StatusOr<int64_t> CountKeyframes() { return database_.QueryInteger("SELECT count(*) FROM keyframes"); }

 private:
  Outbox(Database database, Hello hello) : database_(std::move(database)), hello_(std::move(hello)) {}

  absl::Status BeginBoot();
  absl::Status CarryOnFrom(const Row& boot);

  Database database_;
  Hello hello_;
  std::optional<Keyframe> last_view_;
  Orders orders_;
};

}  // namespace covey
