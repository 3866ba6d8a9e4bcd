#include "tests/load/replayed_robot.h"

#include <algorithm>
#include <optional>
#include <thread>
#include <utility>

#include "shared/process/stop_signal.h"
#include "shared/rpc/encoding.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kFramingBytes = 14;   // Five of gRPC's, and nine of HTTP/2's.
constexpr size_t kWrappingBytes = 10;  // At most, to make a request of a status and a keyframe.
constexpr auto kLastGoalPatience = std::chrono::seconds(1);

}  // namespace

ReplayedRobot::ReplayedRobot(Hello hello, std::span<const Dispatched> steps, Clock::time_point begin)
    : hello_(std::move(hello)), steps_(steps), begin_(begin) {}

absl::StatusOr<RobotMeasures> ReplayedRobot::Run(const Address& server, const std::stop_token& stop) {
  if (!SleepUntil(0, stop)) return RobotMeasures{};
  COVEY_ASSIGN_OR_RETURN(ServerLink link, ServerLink::Open(server, {}, hello_, {}));
  std::jthread reader([&] {
    while (const std::optional<ServerNews> news = link.Read()) Hear(*news);
  });
  bool linked = true;
  for (const Dispatched& step : steps_) {
    if (!linked || !SleepUntil(step.status.time_s, stop)) break;
    linked = Send(step, link);
  }
  if (linked) std::this_thread::sleep_for(kLastGoalPatience);
  link.Break();
  reader.join();
  const absl::Status closed = link.Close();
  if (!linked) return closed;
  if (!refusal_.empty()) return absl::FailedPreconditionError("the server refused its keyframes: " + refusal_);
  measures_.goal_waits_s = goals_.WaitsUntil(Now());
  return measures_;
}

bool ReplayedRobot::SleepUntil(double time_s, const std::stop_token& stop) const {
  return SleepFor(std::chrono::duration<double>(std::max(0.0, time_s - Now())), stop);
}

// Everything is timed from when it was due, so a server that holds a sender back gains nothing by it.
bool ReplayedRobot::Send(const Dispatched& step, ServerLink& link) {
  const double due_s = step.status.time_s;
  std::vector<OutboxEntry> keyframes;
  if (!step.keyframe.empty()) keyframes.push_back({.boot = hello_.boot, .keyframe = step.keyframe});
  std::unique_lock lock(mutex_);
  const RobotStatus status = goals_.Report(step.status, due_s);
  if (!keyframes.empty()) keyframe_times_s_.push_back(due_s);
  const double stored_s = stored_ < keyframe_times_s_.size() ? keyframe_times_s_[stored_] : due_s;
  measures_.lags_s.push_back(Now() - std::min(caught_up_s_, stored_s));
  measures_.uplink_bytes +=
      static_cast<double>(Encode(status).size() + step.keyframe.size() + kWrappingBytes + kFramingBytes);
  measures_.seconds = due_s;
  lock.unlock();
  return link.Write(keyframes, status);
}

void ReplayedRobot::Hear(const ServerNews& news) {
  v1::LinkResponse response;
  ToProto(news, response);
  const std::scoped_lock lock(mutex_);
  measures_.downlink_bytes += static_cast<double>(response.ByteSizeLong() + kFramingBytes);
  for (const Receipt& receipt : news.receipts) {
    stored_ = receipt.stored_sequence;
    refusal_ = receipt.refusal;
  }
  if (!news.directive) return;
  caught_up_s_ = news.directive->caught_up_time_s;
  goals_.Hear(*news.directive, Now());
}

}  // namespace covey
