// What every command that talks to a server has in common.
#pragma once

#include <absl/status/status.h>

#include <functional>

#include "cli/client/operator_client.h"
#include "shared/config/command_line.h"

namespace covey {

struct ClientFlags {
  Address server{.port = kDefaultServerPort};
  bool json = false;
  Tls tls;
};

// Gives `command` the flags --server, --tls and --json, and has it connect and then call `run`. If there is a `check`
// of the other flags it comes first, so that wrong usage is reported whether or not there is a server.
void OnConnected(Command command, std::function<absl::Status(const OperatorClient&, const ClientFlags&)> run,
                 std::function<absl::Status()> check = {});

}  // namespace covey
