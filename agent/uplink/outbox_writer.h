// Writes the outbox on a thread of its own, so that the control loop never waits for the disk.
#pragma once

#include <absl/status/statusor.h>

#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "agent/uplink/outbox.h"
#include "shared/messages/receipt.h"

namespace covey {

// Thread-safe. A write that fails is reported and tried again. Destroying it writes what is left.
class OutboxWriter {
 public:
  // `on_stored` is called, on the writer's thread, whenever there are new keyframes to read.
  OutboxWriter(Outbox outbox, std::function<void()> on_stored);

  void Add(Keyframe keyframe);
  void Forget(const Receipt& receipt);
  void RecordPose(const Pose2& map_from_body, const std::optional<Pose2>& local_from_body = {});
  void RecordOrders(const Orders& orders);

  // An error while the disk has been failing for so long that no more keyframes should be made.
  absl::Status CheckRoom() const;
  // How the last write went.
  absl::Status health() const;
  // The keyframes on the disk, and those on their way to it. It may wait for the disk.
  absl::StatusOr<int64_t> CountKeyframes();
  // The time of the oldest keyframe that has been added and is not yet on the disk.
  std::optional<double> oldest_unstored_s() const;

  // As those of `Outbox`.
  absl::StatusOr<std::vector<Hello>> EarlierBoots(int limit);
  absl::StatusOr<std::vector<OutboxEntry>> EntriesAfter(int64_t id, int limit);

 private:
  void Run(const std::stop_token& stop);
  absl::Status WriteChanges();

  const std::function<void()> on_stored_;

  std::mutex outbox_mutex_;  // Guards `outbox_`.
  Outbox outbox_;

  mutable std::mutex mutex_;  // Guards the rest.
  std::condition_variable_any added_;
  OutboxChanges changes_;  // Keyframes stay here until they are on the disk.
  std::optional<Pose2> recorded_pose_;
  absl::Status last_write_;

  std::jthread thread_;
};

}  // namespace covey
