// Saves sensor frames as a ROS 2 bag. The disk is written on a thread of its own, so it never holds up a robot.
#pragma once

#include <absl/status/statusor.h>

#include <condition_variable>
#include <deque>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "shared/bags/frame_messages.h"
#include "shared/bags/mcap_writer.h"

namespace covey {

class FrameRecorder {
 public:
  // Refuses a file that exists.
  static absl::StatusOr<std::unique_ptr<FrameRecorder>> Create(const std::filesystem::path& path);
  FrameRecorder(std::filesystem::path path, int descriptor);
  ~FrameRecorder() { Close().IgnoreError(); }

  // Frames reach the file about a second later. The error says why this one will not.
  absl::Status Add(const SensorFrame& frame);

  // Writes what is left, and the index. Call it last.
  absl::Status Close();

 private:
  void Queue(std::string bytes);
  void KeepWriting(const std::stop_token& stop);

  const std::filesystem::path path_;
  int descriptor_;
  McapWriter bag_;
  FrameMessages messages_;
  std::optional<double> chunk_began_s_;

  std::mutex mutex_;  // Guards the next three.
  std::deque<std::string> chunks_;
  size_t waiting_bytes_ = 0;
  absl::Status status_;
  std::condition_variable_any queued_;
  std::jthread writer_;
};

}  // namespace covey
