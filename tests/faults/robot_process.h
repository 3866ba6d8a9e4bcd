// What covey-agent is, with no threads or sockets: an `Agent` and its real outbox. To destroy it is to kill it.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>

#include "agent/agent.h"
#include "agent/uplink/outbox.h"
#include "tests/faults/network.h"

namespace covey {

// The bytes of keyframes, by robot, boot and sequence number.
using Ledger = std::map<std::tuple<std::string, uint64_t, uint64_t>, std::string>;

class RobotProcess {
 public:
  // Each keyframe that reaches the outbox's disk is entered in `written`.
  RobotProcess(Outbox outbox, const RobotProfile& profile, Weather& weather, Ledger& written);

  // The robot's odometry and clock begin at zero, as they do after a reboot.
  absl::StatusOr<DriveCommand> Step(SensorFrame frame);

  // A new connection for the server to accept, if it is time to dial.
  absl::StatusOr<std::shared_ptr<Connection>> Dial();
  absl::StatusOr<bool> HasDeliveredAll();

  const RobotStatus& status() const { return status_; }

 private:
  std::optional<Directive> Listen();
  absl::Status Write(std::optional<Keyframe> keyframe);
  absl::Status Speak();

  Outbox outbox_;
  Agent agent_;
  Weather& weather_;
  Ledger& written_;
  std::optional<SensorFrame> first_frame_;
  RobotStatus status_;
  Orders held_orders_;

  OutboxChanges unwritten_;
  double write_due_s_ = 0;
  std::shared_ptr<Connection> connection_;
  int64_t sent_id_ = 0;
  double dial_due_s_ = 0;
};

}  // namespace covey
