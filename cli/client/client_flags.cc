#include "cli/client/client_flags.h"

#include <memory>
#include <utility>

#include "shared/status/status.h"

namespace covey {

void OnConnected(Command command, std::function<absl::Status(const OperatorClient&, const ClientFlags&)> run,
                 std::function<absl::Status()> check) {
  const auto flags = std::make_shared<ClientFlags>();
  command.Add("--server", "HOST:PORT", flags->server, "The covey-server. Default: " + flags->server.ToString() + ".")
      .OrEnvironment("COVEY_SERVER");
  command.AddSwitch("--json", flags->json, "Print JSON.");
  command.OnRun([flags, run = std::move(run), check = std::move(check)]() -> absl::Status {
    if (check) COVEY_RETURN_IF_ERROR(check());
    COVEY_ASSIGN_OR_RETURN(const OperatorClient client, OperatorClient::Connect(flags->server));
    return run(client, *flags);
  });
}

}  // namespace covey
