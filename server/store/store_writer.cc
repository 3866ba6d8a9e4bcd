#include "server/store/store_writer.h"

#include <iterator>
#include <utility>

#include "shared/process/trouble.h"
#include "shared/status/status.h"

namespace covey {
namespace {

// Each commit costs a flush of the disk, so what arrives within this time shares one.
constexpr auto kCommitPeriod = std::chrono::milliseconds(50);
constexpr auto kRetryPeriod = std::chrono::milliseconds(1000);
constexpr size_t kMaxWaitingKeyframes = 4096;

template <typename T>
void MoveToEnd(std::vector<T>& from, std::vector<T>& to) {
  to.insert(to.end(), std::make_move_iterator(from.begin()), std::make_move_iterator(from.end()));
}

void MoveToEnd(StoreBatch& from, StoreBatch& to) {
  MoveToEnd(from.tracks, to.tracks);
  MoveToEnd(from.keyframes, to.keyframes);
  MoveToEnd(from.missions, to.missions);
  MoveToEnd(from.events, to.events);
  MoveToEnd(from.orders, to.orders);
  to.library.Append(std::move(from.library));
  if (from.graph) to.graph = std::move(from.graph);
  if (from.homes) to.homes = std::move(from.homes);
}

}  // namespace

StoreWriter::StoreWriter(Store store)
    : store_(std::move(store)), thread_([this](const std::stop_token& stop) { Run(stop); }) {}

void StoreWriter::Append(StoreBatch batch, std::function<void()> then) {
  if (batch.empty() && !then) return;
  const std::scoped_lock lock(mutex_);
  MoveToEnd(batch, pending_.batch);
  if (then) pending_.callbacks.push_back(std::move(then));
  ++appends_;
  appended_.notify_one();
}

bool StoreWriter::AwaitRoom(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  return attempted_.wait_for(lock, patience, [this] { return pending_.batch.keyframes.size() < kMaxWaitingKeyframes; });
}

absl::Status StoreWriter::Flush() {
  std::unique_lock lock(mutex_);
  const uint64_t appends = appends_awaited_ = appends_;
  awaited_.notify_one();
  while (appends_stored_ < appends) {
    attempted_.wait(lock);
    COVEY_RETURN_IF_ERROR(health_);
  }
  return absl::OkStatus();
}

absl::Status StoreWriter::health() const {
  const std::scoped_lock lock(mutex_);
  return health_;
}

absl::StatusOr<std::vector<StoredEvent>> StoreWriter::EventsAfter(int64_t id, int limit) {
  const std::scoped_lock lock(store_mutex_);
  return store_.EventsAfter(id, limit);
}

absl::StatusOr<SavedVersion> StoreWriter::ReadVersion(const MapVersion& about) {
  const std::scoped_lock lock(store_mutex_);
  return store_.ReadVersion(about);
}

void StoreWriter::Run(const std::stop_token& stop) {
  Trouble trouble("the database can be written again");
  std::unique_lock lock(mutex_);
  while (appended_.wait(lock, stop, [this] { return appends_stored_ < appends_; })) {
    Pending taken = std::exchange(pending_, {});
    const uint64_t appends = appends_;
    lock.unlock();
    const absl::Status committed = Commit(taken);
    trouble.Note(committed);

    lock.lock();
    health_ = committed;
    if (committed.ok()) {
      appends_stored_ = appends;
    } else {
      MoveToEnd(pending_.batch, taken.batch);
      MoveToEnd(pending_.callbacks, taken.callbacks);
      pending_ = std::move(taken);
    }
    attempted_.notify_all();
    if (!committed.ok() && stop.stop_requested()) return;
    awaited_.wait_for(lock, stop, committed.ok() ? kCommitPeriod : kRetryPeriod,
                      [&] { return committed.ok() && appends_awaited_ > appends_stored_; });
  }
}

absl::Status StoreWriter::Commit(const Pending& pending) {
  if (!pending.batch.empty()) {
    const std::scoped_lock lock(store_mutex_);
    COVEY_RETURN_IF_ERROR(At("cannot write the database", store_.Commit(pending.batch)));
  }
  for (const std::function<void()>& callback : pending.callbacks) callback();
  return absl::OkStatus();
}

}  // namespace covey
