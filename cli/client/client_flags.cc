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
  const auto folder = std::make_shared<std::filesystem::path>();
  command.Add("--tls", "DIR", *folder, "An operator's or a viewer's folder from `covey pki issue`.")
      .OrEnvironment("COVEY_TLS");
  command.AddSwitch("--json", flags->json, "Print JSON.");
  command.OnRun([flags, folder, run = std::move(run), check = std::move(check)]() -> absl::Status {
    if (check) COVEY_RETURN_IF_ERROR(check());
    COVEY_ASSIGN_OR_RETURN(flags->tls, Credentials::Open(*folder));
    COVEY_ASSIGN_OR_RETURN(const OperatorClient client, OperatorClient::Connect(flags->server, flags->tls));
    return run(client, *flags);
  });
}

}  // namespace covey
