// One simulated robot's driver: its end of a `RobotService.Drive` stream, dialled again whenever it breaks.
#pragma once

#include <absl/status/statusor.h>

#include <future>
#include <memory>
#include <stop_token>

#include "shared/messages/robot.h"
#include "shared/pki/credentials.h"
#include "shared/process/trouble.h"
#include "shared/rpc/address.h"

namespace covey {

class AgentLink {
 public:
  // Begins to dial. Nothing blocks once `stop` is requested.
  AgentLink(Address agent, std::stop_token stop, Tls tls = {});
  AgentLink(AgentLink&& other) noexcept;
  ~AgentLink();

  // Waits for the attempt that is under way, if one is.
  void AwaitDial() const;
  // Whether the agent can be sent a frame. Dialling goes on in the background.
  bool Poll();

  // Needs a link. With `lock_step`, the agent holds its reply back while the server is behind.
  void Send(const SensorFrame& frame, bool lock_step);
  // Waits for the reply to the frame sent. With no link, or no usable reply, the command is to brake.
  DriveCommand Receive();

 private:
  struct Stream;
  using Dialled = absl::StatusOr<std::unique_ptr<Stream>>;

  void DialAfter(std::chrono::milliseconds pause);
  void GiveUp(const absl::Status& cause);

  Address agent_;
  std::stop_token stop_;
  Tls tls_;
  Trouble trouble_;
  std::unique_ptr<Stream> stream_;
  std::future<Dialled> dialling_;  // Valid whenever there is no stream.
};

}  // namespace covey
