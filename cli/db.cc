#include <absl/strings/str_cat.h>

#include <iostream>
#include <memory>

#include "cli/commands.h"
#include "cli/output/json.h"
#include "cli/output/map_report.h"
#include "cli/output/table.h"
#include "server/store/backup.h"
#include "server/store/inspection.h"
#include "shared/config/terminal.h"
#include "shared/status/status.h"

namespace covey {
namespace {

struct DbFlags {
  std::filesystem::path database;
  std::filesystem::path copy;
  bool replace = false;
  bool json = false;
};

void PrintInspection(const std::filesystem::path& file, const Inspection& found, bool as_json) {
  Json json{{"file", file.string()}, {"sound", found.damage.empty()}, {"damage", found.damage}};
  Table table;
  for (const auto& [name, count] : found.counts) {
    json[name] = count;
    table.push_back({name, absl::StrCat(count)});
  }
  json["saved_maps"] = ToJson(found.library);
  if (as_json) {
    std::cout << FormatJson(json);
    return;
  }
  std::cout << Printable(file.string()) << (found.damage.empty() ? " is sound\n" : " is damaged\n");
  for (const std::string& damage : found.damage) std::cout << "  " << Printable(damage) << '\n';
  if (!table.empty()) std::cout << '\n' << FormatTable(table);
  if (!found.library.versions.empty()) std::cout << '\n' << Describe(found.library);
}

absl::Status RunDbCheck(const DbFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Inspection found, InspectDatabase(flags.database));
  PrintInspection(flags.database, found, flags.json);
  return found.damage.empty() ? absl::OkStatus() : absl::DataLossError(found.damage.front());
}

absl::Status RunDbBackup(const DbFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Inspection found, BackUpDatabase(flags.database, flags.copy, flags.replace));
  PrintInspection(flags.copy, found, flags.json);
  return absl::OkStatus();
}

}  // namespace

void AddDbCommands(Command covey) {
  Command db = covey.Subcommand("db", "Back up and check a server's database.", "covey db check site.db");
  const auto flags = std::make_shared<DbFlags>();
  Command backup = db.Subcommand("backup", "Copy a database, even while its server runs, and check the copy.",
                                 "covey db backup site.db backups/monday.db");
  Command check = db.Subcommand("check", "Say what a database holds, and fail if it is damaged. It changes nothing.",
                                "covey db check site.db --json");
  for (Command command : {backup, check}) {
    command.Add("database", "FILE", flags->database, "What covey-server was given as --db.").Required();
    command.AddSwitch("--json", flags->json, "Print JSON.");
  }
  backup.Add("copy", "COPY", flags->copy, "The file to write.").Required();
  backup.AddSwitch("--replace", flags->replace, "Replace an earlier backup of that name.");
  backup.OnRun([flags] { return RunDbBackup(*flags); });
  check.OnRun([flags] { return RunDbCheck(*flags); });
}

}  // namespace covey
