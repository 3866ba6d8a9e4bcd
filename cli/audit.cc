#include <absl/strings/str_cat.h>

#include <iostream>
#include <memory>

#include "cli/client/client_flags.h"
#include "cli/commands.h"
#include "cli/output/json.h"
#include "cli/output/table.h"

namespace covey {
namespace {

absl::Status ListCommandRecords(int64_t after_id, const OperatorClient& client, const ClientFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<CommandRecord> records, client.Commands(after_id));
  Json json = Json::array();
  Table table{{"ID", "TIME", "WHO", "FROM", "COMMAND"}};
  for (const CommandRecord& record : records) {
    json.push_back({{"id", record.id},
                    {"time", record.time},
                    {"who", OrNull(record.who)},
                    {"peer", record.peer},
                    {"call", record.call},
                    {"request", record.request},
                    {"error", OrNull(record.error)}});
    table.push_back(
        {absl::StrCat(record.id), record.time, record.who.empty() ? "-" : record.who, record.peer,
         absl::StrCat(record.call, " {", record.request, "}", record.error.empty() ? "" : " failed: ", record.error)});
  }
  std::cout << (flags.json ? FormatJson(json) : FormatTable(table));
  return absl::OkStatus();
}

}  // namespace

void AddAuditCommand(Command covey) {
  const auto after_id = std::make_shared<int64_t>(0);
  Command command =
      covey.Subcommand("audit", "List who gave which command, and who was refused.", "covey audit --json");
  command.Add("--after", "ID", *after_id, "Only those with a greater id.");
  OnConnected(command, [after_id](const OperatorClient& client, const ClientFlags& flags) {
    return ListCommandRecords(*after_id, client, flags);
  });
}

}  // namespace covey
