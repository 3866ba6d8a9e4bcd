// Every option of every program.
#pragma once

#include <absl/status/statusor.h>

#include <string>

#include "agent/agent.h"
#include "server/coordinator.h"
#include "shared/config/config.h"
#include "sim/simulator_options.h"

namespace covey {

struct Settings {
  AgentOptions agent;
  CoordinatorOptions server;
  SimulatorOptions sim;

  void Declare(const OptionTable& table);
};

absl::StatusOr<Settings> LoadSettings(const ConfigSources& sources);

// A file for --config, with each option's help as a comment.
std::string SettingsAsYaml(Settings settings);
// An object with a member for each section, nested like the YAML.
std::string SettingsAsJson(Settings settings);
// The text of docs/configuration.md.
std::string SettingsReference();

}  // namespace covey
