#include <absl/strings/str_cat.h>

#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/json.h"
#include "server/report/page.h"
#include "shared/config/terminal.h"
#include "shared/formats/files.h"
#include "shared/status/status.h"

namespace covey {
namespace {

struct ReportFlags {
  MissionId id = 0;
  std::filesystem::path out;
  std::filesystem::path database;
  std::filesystem::path tls_folder;
  ClientFlags client;
};

absl::StatusOr<std::string> FetchReport(const ReportFlags& flags) {
  if (!flags.database.empty()) {
    COVEY_ASSIGN_OR_RETURN(const MissionAccount account, ReadAccount(flags.database, flags.id));
    return RenderPage(account);
  }
  COVEY_ASSIGN_OR_RETURN(const Tls tls, Credentials::Open(flags.tls_folder));
  COVEY_ASSIGN_OR_RETURN(const OperatorClient client, OperatorClient::Connect(flags.client.server, tls));
  return client.Report(flags.id);
}

absl::Status RunReport(const ReportFlags& flags) {
  // Which also keeps a slip of the hand from replacing a database.
  if (flags.out.extension() != ".html" && flags.out.extension() != ".htm") {
    return absl::InvalidArgumentError(
        absl::StrCat("--out is \"", flags.out.string(), "\"; name a file that ends in .html, such as report.html"));
  }
  COVEY_ASSIGN_OR_RETURN(const std::string html, FetchReport(flags));
  COVEY_RETURN_IF_ERROR(WriteFile(flags.out, html));
  std::cout << (flags.client.json
                    ? FormatJson({{"mission", flags.id}, {"file", flags.out.string()}, {"bytes", html.size()}})
                    : "The report is " + Printable(flags.out.string()) + "\n");
  return absl::OkStatus();
}

}  // namespace

void AddReportCommand(Command covey) {
  const auto flags = std::make_shared<ReportFlags>();
  Command command = covey.Subcommand("report", "Write one HTML file that replays a mission and sums it up.",
                                     "covey report 1 --db run/covey.db --out report.html");
  command.Add("id", "ID", flags->id, "As `mission submit` printed it. That of `covey simulate` is 1.").Required();
  command.Add("--out", "FILE.html", flags->out, "The file to write.").Required();
  command.Add("--db", "FILE", flags->database, "Read this database, and ask no server. It is not changed.");
  command
      .Add("--server", "HOST:PORT", flags->client.server,
           "The covey-server. Default: " + flags->client.server.ToString() + ".")
      .OrEnvironment("COVEY_SERVER");
  command.Add("--tls", "DIR", flags->tls_folder, "An operator's or a viewer's folder from `covey pki issue`.")
      .OrEnvironment("COVEY_TLS");
  command.AddSwitch("--json", flags->client.json, "Print JSON.");
  command.OnRun([flags] { return RunReport(*flags); });
}

}  // namespace covey
