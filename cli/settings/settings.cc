#include "cli/settings/settings.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>

#include <algorithm>

#include "cli/output/json.h"

namespace covey {
namespace {

constexpr std::string_view kIntroduction = R"(# Configuration

Every program takes `--config FILE.yaml` and `--set KEY=VALUE`, which overrides the file. One file serves them all: each
program reads its own section. An unknown key, or a value out of range, is an error.

```sh
covey config > covey.yaml    # Every option, with its help. Keep the lines that you change.
covey simulate --config covey.yaml --set server.exploration.strategy=nearest --out run
```

A robot's size, speed and sensors are in its [profile](formats.md#robot-profiles). This page is written by
`covey config --markdown`, from the declarations in the source.
)";

std::vector<std::string> SectionsOf(const Option& option) {
  std::vector<std::string> names = absl::StrSplit(option.key, '.');
  names.pop_back();
  return names;
}

std::string LeafOf(const Option& option) { return option.key.substr(option.key.rfind('.') + 1); }

// Section by section, and as declared within each.
std::vector<Option> OptionsOf(Settings& settings) {
  std::vector<Option> options;
  settings.Declare(OptionTable(options, ""));
  std::ranges::stable_sort(options, {}, SectionsOf);
  return options;
}

}  // namespace

void Settings::Declare(const OptionTable& table) {
  agent.Declare(table.Section("agent"));
  server.Declare(table.Section("server"));
  sim.Declare(table.Section("sim"));
}

absl::StatusOr<Settings> LoadSettings(const ConfigSources& sources) { return LoadOptions<Settings>("", sources); }

std::string SettingsAsYaml(Settings settings) {
  std::string text;
  std::vector<std::string> open;
  for (const Option& option : OptionsOf(settings)) {
    const std::vector<std::string> sections = SectionsOf(option);
    for (size_t depth = std::ranges::mismatch(open, sections).in1 - open.begin(); depth < sections.size(); ++depth) {
      text += std::string(2 * depth, ' ') + sections[depth] + ":\n";
    }
    open = sections;
    const std::string entry = std::string(2 * open.size(), ' ') + LeafOf(option) + ": " + ValueOf(option);
    absl::StrAppendFormat(&text, "%-38s  # %s (%s)\n", entry, option.help, RangeOf(option));
  }
  return text;
}

std::string SettingsAsJson(Settings settings) {
  Json json;
  for (const Option& option : OptionsOf(settings)) {
    const Json::json_pointer place("/" + absl::StrReplaceAll(option.key, {{".", "/"}}));
    const bool is_text = std::holds_alternative<OptionChoice>(option.field);
    json[place] = is_text ? Json(ValueOf(option)) : Json::parse(ValueOf(option));
  }
  return FormatJson(json);
}

std::string SettingsReference() {
  Settings defaults;
  std::string text(kIntroduction);
  std::string open;
  for (const Option& option : OptionsOf(defaults)) {
    if (const std::string section = option.key.substr(0, option.key.rfind('.')); section != open) {
      text += "\n## " + section + "\n\n| option | default | takes | meaning |\n|---|---|---|---|\n";
      open = section;
    }
    absl::StrAppendFormat(&text, "| `%s` | %s | %s | %s |\n", LeafOf(option), ValueOf(option), RangeOf(option),
                          option.help);
  }
  return text;
}

}  // namespace covey
