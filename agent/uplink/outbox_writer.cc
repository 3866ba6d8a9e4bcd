#include "agent/uplink/outbox_writer.h"

#include <chrono>
#include <utility>

#include "shared/process/stop_signal.h"
#include "shared/process/trouble.h"
#include "shared/status/status.h"

namespace covey {
namespace {

// Receipts and the pose wait this long for a keyframe to share a write with.
constexpr auto kLazyPeriod = std::chrono::seconds(1);
constexpr auto kRetryPeriod = std::chrono::seconds(1);
constexpr size_t kMaxUnstored = 1000;

// The pose of a robot that stands still jitters by less, and should not wear out its flash.
constexpr double kMovedM = 0.02;
constexpr double kTurnedRad = 0.02;

}  // namespace

OutboxWriter::OutboxWriter(Outbox outbox, std::function<void()> on_stored)
    : on_stored_(std::move(on_stored)),
      outbox_(std::move(outbox)),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

void OutboxWriter::Add(Keyframe keyframe) {
  const std::scoped_lock lock(mutex_);
  changes_.keyframes.push_back(std::move(keyframe));
  added_.notify_one();
}

void OutboxWriter::Forget(const Receipt& receipt) {
  const std::scoped_lock lock(mutex_);
  changes_.delivered[receipt.boot] = receipt.stored_sequence;
}

void OutboxWriter::RecordPose(const Pose2& map_from_body, const std::optional<Pose2>& local_from_body) {
  const std::scoped_lock lock(mutex_);
  if (!recorded_pose_ || Distance(*recorded_pose_, map_from_body) > kMovedM ||
      AngleBetween(*recorded_pose_, map_from_body) > kTurnedRad) {
    changes_.map_from_body = recorded_pose_ = map_from_body;
    changes_.local_from_body = local_from_body;
  }
}

void OutboxWriter::RecordOrders(const Orders& orders) {
  const std::scoped_lock lock(mutex_);
  changes_.orders = orders;
  added_.notify_one();
}

absl::Status OutboxWriter::CheckRoom() const {
  const std::scoped_lock lock(mutex_);
  if (changes_.keyframes.size() < kMaxUnstored) return absl::OkStatus();
  return last_write_.ok() ? absl::ResourceExhaustedError("the outbox's disk cannot keep up") : last_write_;
}

absl::Status OutboxWriter::health() const {
  const std::scoped_lock lock(mutex_);
  return last_write_;
}

absl::StatusOr<int64_t> OutboxWriter::CountKeyframes() {
  std::unique_lock outbox_lock(outbox_mutex_);
  COVEY_ASSIGN_OR_RETURN(const int64_t stored, outbox_.CountKeyframes());
  outbox_lock.unlock();
  const std::scoped_lock lock(mutex_);
  return stored + std::ssize(changes_.keyframes);
}

std::optional<double> OutboxWriter::oldest_unstored_s() const {
  const std::scoped_lock lock(mutex_);
  return changes_.keyframes.empty() ? std::nullopt : std::optional(changes_.keyframes.front().time_s);
}

absl::StatusOr<std::vector<Hello>> OutboxWriter::EarlierBoots(int limit) {
  const std::scoped_lock lock(outbox_mutex_);
  return outbox_.EarlierBoots(limit);
}

absl::StatusOr<std::vector<OutboxEntry>> OutboxWriter::EntriesAfter(int64_t id, int limit) {
  const std::scoped_lock lock(outbox_mutex_);
  return outbox_.EntriesAfter(id, limit);
}

void OutboxWriter::Run(const std::stop_token& stop) {
  Trouble trouble("the outbox can be written again");
  for (bool last = false; !last;) {
    {
      std::unique_lock lock(mutex_);
      added_.wait_for(lock, stop, kLazyPeriod, [this] { return !changes_.keyframes.empty() || changes_.orders; });
    }
    last = stop.stop_requested();
    const absl::Status written = WriteChanges();
    trouble.Note(written);
    if (!written.ok()) SleepFor(kRetryPeriod, stop);
  }
}

absl::Status OutboxWriter::WriteChanges() {
  std::unique_lock lock(mutex_);
  if (changes_.keyframes.empty() && changes_.delivered.empty() && !changes_.map_from_body && !changes_.orders)
    return absl::OkStatus();
  OutboxChanges taken{.keyframes = changes_.keyframes,
                      .delivered = std::exchange(changes_.delivered, {}),
                      .map_from_body = std::exchange(changes_.map_from_body, {}),
                      .local_from_body = changes_.local_from_body,
                      .orders = std::exchange(changes_.orders, {})};
  lock.unlock();

  std::unique_lock outbox_lock(outbox_mutex_);
  absl::Status written = At("cannot write the outbox", outbox_.Commit(taken));
  outbox_lock.unlock();

  lock.lock();
  last_write_ = written;
  if (!written.ok()) {
    changes_.delivered.merge(taken.delivered);
    if (!changes_.orders) changes_.orders = std::move(taken.orders);
    recorded_pose_.reset();
    return written;
  }
  changes_.keyframes.erase(changes_.keyframes.begin(), changes_.keyframes.begin() + std::ssize(taken.keyframes));
  lock.unlock();
  if (!taken.keyframes.empty()) on_stored_();
  return written;
}

}  // namespace covey
