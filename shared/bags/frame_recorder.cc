#include "shared/bags/frame_recorder.h"

#include <fcntl.h>
#include <unistd.h>

#include <cmath>
#include <utility>

#include "shared/formats/files.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kChunkS = 1;
constexpr size_t kChunkBytes = 4 << 20;
constexpr size_t kMostWaitingBytes = 64 << 20;

}  // namespace

absl::StatusOr<std::unique_ptr<FrameRecorder>> FrameRecorder::Create(const std::filesystem::path& path) {
  if (path.has_parent_path()) COVEY_RETURN_IF_ERROR(MakeFolder(path.parent_path()));
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor >= 0) return std::make_unique<FrameRecorder>(path, descriptor);
  if (errno == EEXIST)
    return absl::InvalidArgumentError(path.string() + ": exists; move it, or record to another name");
  return FileError(path, "cannot be made", errno);
}

FrameRecorder::FrameRecorder(std::filesystem::path path, int descriptor)
    : path_(std::move(path)),
      descriptor_(descriptor),
      writer_([this](const std::stop_token& stop) { KeepWriting(stop); }) {
  Queue(bag_.TakeChunk());
}

absl::Status FrameRecorder::Add(const SensorFrame& frame) {
  {
    const std::scoped_lock lock(mutex_);
    COVEY_RETURN_IF_ERROR(status_);
    if (waiting_bytes_ > kMostWaitingBytes) {
      return absl::UnavailableError(path_.string() + ": the disk is too slow, so frames are left out");
    }
  }
  messages_.Write(frame, bag_);
  if (!chunk_began_s_) chunk_began_s_ = frame.time_s;
  if (std::abs(frame.time_s - *chunk_began_s_) >= kChunkS || bag_.chunk_bytes() >= kChunkBytes) {
    Queue(bag_.TakeChunk());
    chunk_began_s_.reset();
  }
  return absl::OkStatus();
}

absl::Status FrameRecorder::Close() {
  if (descriptor_ < 0) return status_;
  Queue(bag_.Finish());
  writer_ = {};
  if (close(std::exchange(descriptor_, -1)) != 0) status_.Update(FileError(path_, "cannot be written", errno));
  return status_;
}

void FrameRecorder::Queue(std::string bytes) {
  const std::scoped_lock lock(mutex_);
  waiting_bytes_ += bytes.size();
  chunks_.push_back(std::move(bytes));
  queued_.notify_one();
}

// It stops only once the queue is empty, or a write has failed.
void FrameRecorder::KeepWriting(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (status_.ok() && queued_.wait(lock, stop, [this] { return !chunks_.empty(); })) {
    const std::string chunk = std::move(chunks_.front());
    chunks_.pop_front();
    lock.unlock();
    absl::Status status;
    for (std::string_view rest = chunk; !rest.empty() && status.ok();) {
      const ssize_t written = write(descriptor_, rest.data(), rest.size());
      if (written < 0) status = FileError(path_, "cannot be written, so the recording ends here", errno);
      if (written > 0) rest.remove_prefix(written);
    }
    lock.lock();
    status_ = status;
    waiting_bytes_ -= chunk.size();
  }
}

}  // namespace covey
