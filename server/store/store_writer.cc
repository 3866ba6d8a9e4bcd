#include "server/store/store_writer.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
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
constexpr size_t kMaxWaitingEvents = 20'000;
constexpr size_t kMaxWaitingCommands = 100'000;

template <typename T>
void MoveToEnd(std::vector<T>& from, std::vector<T>& to) {
  to.insert(to.end(), std::make_move_iterator(from.begin()), std::make_move_iterator(from.end()));
}

template <typename T, typename Key>
void ReplaceOrAdd(std::vector<T>& from, std::vector<T>& to, Key key) {
  for (T& item : from) {
    const auto old = std::ranges::find(to, std::invoke(key, item), key);
    (old == to.end() ? to.emplace_back() : *old) = std::move(item);
  }
}

}  // namespace

void StoreWriter::Pending::Add(StoreBatch later) {
  for (Hello& hello : later.tracks) {
    const auto is_same = [&](const Hello& other) { return other.robot == hello.robot && other.boot == hello.boot; };
    if (std::ranges::none_of(batch.tracks, is_same)) batch.tracks.push_back(std::move(hello));
  }
  MoveToEnd(later.keyframes, batch.keyframes);
  ReplaceOrAdd(later.missions, batch.missions, &Mission::id);
  ReplaceOrAdd(later.orders, batch.orders, &RobotOrders::robot);
  for (Event& event : later.events) {
    const bool is_command = event.kind == "command";
    if (is_command ? commands >= kMaxWaitingCommands : batch.events.size() - commands >= kMaxWaitingEvents) {
      ++events_dropped;
      continue;
    }
    commands += is_command ? 1 : 0;
    batch.events.push_back(std::move(event));
  }
  batch.library.Append(std::move(later.library));
  if (later.graph) batch.graph = std::move(later.graph);
  if (later.homes) batch.homes = std::move(later.homes);
}

void StoreWriter::Pending::Add(Pending later) {
  Add(std::move(later.batch));
  MoveToEnd(later.callbacks, callbacks);
  for (auto& [track, callback] : later.track_callbacks) track_callbacks[track] = std::move(callback);
  events_dropped += later.events_dropped;
}

StoreWriter::StoreWriter(Store store)
    : store_(std::move(store)), thread_([this](const std::stop_token& stop) { Run(stop); }) {}

void StoreWriter::Append(StoreBatch batch, std::function<void()> then, std::optional<TrackId> track) {
  if (batch.empty() && !then) return;
  const std::scoped_lock lock(mutex_);
  keyframes_unstored_ += batch.keyframes.size();
  pending_.Add(std::move(batch));
  if (then) (track ? pending_.track_callbacks[*track] : pending_.callbacks.emplace_back()) = std::move(then);
  ++appends_;
  appended_.notify_one();
}

bool StoreWriter::AwaitRoom(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  return attempted_.wait_for(lock, patience, [this] { return keyframes_unstored_ < kMaxWaitingKeyframes; });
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
      keyframes_unstored_ -= taken.batch.keyframes.size();
    } else {
      taken.Add(std::move(pending_));
      pending_ = std::move(taken);
    }
    attempted_.notify_all();
    if (!committed.ok() && stop.stop_requested()) return;
    awaited_.wait_for(lock, stop, committed.ok() ? kCommitPeriod : kRetryPeriod,
                      [&] { return committed.ok() && appends_awaited_ > appends_stored_; });
  }
}

absl::Status StoreWriter::Commit(Pending& pending) {
  if (!pending.batch.empty()) {
    std::vector<Event>& events = pending.batch.events;
    const size_t own_events = events.size();
    if (pending.events_dropped > 0) {
      events.push_back({.time_s = events.back().time_s,
                        .kind = "events_dropped",
                        .message = absl::StrCat(pending.events_dropped,
                                                " events were dropped while the database could not be written")});
    }
    const std::scoped_lock lock(store_mutex_);
    const absl::Status committed = store_.Commit(pending.batch);
    events.resize(own_events);
    COVEY_RETURN_IF_ERROR(At("cannot write the database", committed));
  }
  for (const auto& [track, callback] : pending.track_callbacks) callback();
  for (const std::function<void()>& callback : pending.callbacks) callback();
  return absl::OkStatus();
}

}  // namespace covey
