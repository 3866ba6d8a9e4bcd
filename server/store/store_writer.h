// Writes the store on a thread of its own, so that neither robots nor jobs wait for the disk.
#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "server/store/store.h"

namespace covey {

// Thread-safe. A commit that fails is reported and tried again, with nothing left out.
class StoreWriter {
 public:
  explicit StoreWriter(Store store);

  // `then`, if given, is called on the writer's thread once this batch and all before it are on the disk.
  void Append(StoreBatch batch, std::function<void()> then = {});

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
  };

  void Run(const std::stop_token& stop);
  absl::Status Commit(const Pending& pending);

  std::mutex store_mutex_;  // Guards `store_`.
  Store store_;

  mutable std::mutex mutex_;  // Guards the rest.
  std::condition_variable_any appended_;
  std::condition_variable_any awaited_;
  std::condition_variable attempted_;
  Pending pending_;
  uint64_t appends_ = 0;
  uint64_t appends_stored_ = 0;
  uint64_t appends_awaited_ = 0;
  absl::Status health_;

  std::jthread thread_;
};

}  // namespace covey
