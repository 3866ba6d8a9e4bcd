// Writes the store on a thread of its own, so that neither robots nor jobs wait for the disk.
#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "server/store/store.h"

namespace covey {

// Thread-safe. A commit that fails is reported and tried again. What waits meanwhile is bounded: a newer state of a
// thing replaces the older, keyframes wait for `AwaitRoom`, and events past a limit are dropped and counted in one of
// their own.
class StoreWriter {
 public:
  explicit StoreWriter(Store store);

  // `then`, if given, is called on the writer's thread once this batch and all before it are on the disk.
  // It takes the place of one about the same `track` that is still waiting.
  void Append(StoreBatch batch, std::function<void()> then = {}, std::optional<TrackId> track = std::nullopt);

  // Whether, within `patience`, few enough keyframes are waiting that more may be appended.
  bool AwaitRoom(std::chrono::milliseconds patience);
  // Waits until all that has been appended is on the disk, or a commit has failed.
  absl::Status Flush();
  // How the last commit went.
  absl::Status health() const;

  absl::StatusOr<std::vector<StoredEvent>> EventsAfter(int64_t id, int limit);
  absl::StatusOr<SavedVersion> ReadVersion(const MapVersion& about);

 private:
  struct Pending {
    StoreBatch batch;
    std::vector<std::function<void()>> callbacks;
    std::map<TrackId, std::function<void()>> track_callbacks;
    size_t commands = 0;  // Among the events.
    size_t events_dropped = 0;

    void Add(StoreBatch later);
    void Add(Pending later);
  };

  void Run(const std::stop_token& stop);
  absl::Status Commit(Pending& pending);

  std::mutex store_mutex_;  // Guards `store_`.
  Store store_;

  mutable std::mutex mutex_;  // Guards the rest.
  std::condition_variable_any appended_;
  std::condition_variable_any awaited_;
  std::condition_variable attempted_;
  Pending pending_;
  size_t keyframes_unstored_ = 0;  // Pending, or in the commit under way.
  uint64_t appends_ = 0;
  uint64_t appends_stored_ = 0;
  uint64_t appends_awaited_ = 0;
  absl::Status health_;

  std::jthread thread_;
};

}  // namespace covey
