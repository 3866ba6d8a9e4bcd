#include <iostream>
#include <memory>

#include "cli/commands.h"
#include "cli/settings/settings.h"

namespace covey {
namespace {

struct ConfigFlags {
  ConfigSources sources;
  bool json = false;
  bool markdown = false;
};

absl::Status PrintConfig(const ConfigFlags& flags) {
  COVEY_ASSIGN_OR_RETURN(const Settings settings, LoadSettings(flags.sources));
  std::cout << (flags.markdown ? SettingsReference()
                : flags.json   ? SettingsAsJson(settings)
                               : SettingsAsYaml(settings));
  return absl::OkStatus();
}

}  // namespace

void AddConfigCommand(Command covey) {
  const auto flags = std::make_shared<ConfigFlags>();
  Command command = covey.Subcommand("config", "Check options, and print them all with their help.",
                                     "covey config --set server.exploration.strategy=nearest > covey.yaml");
  command.AddConfig(flags->sources);
  const Flag json = command.AddSwitch("--json", flags->json, "Print the values as JSON.");
  command.AddSwitch("--markdown", flags->markdown, "Print the reference page, with the defaults.").Excludes(json);
  command.OnRun([flags] { return PrintConfig(*flags); });
}

}  // namespace covey
