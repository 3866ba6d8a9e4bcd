// Setting declared options from a YAML file and from `--set key=value`.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "shared/config/option_table.h"
#include "shared/status/status.h"

namespace covey {

struct ConfigSources {
  std::filesystem::path file;         // Empty for none.
  std::vector<std::string> settings;  // Each `key=value`. They override the file, and later ones override earlier.
};

// Sets `options` from `sources`. Of the sections `agent`, `server` and `sim`, any that holds none of `options` is
// another program's, and is skipped. Any other unknown key, or a value out of range, is an error that names its place.
absl::Status ApplyConfig(const ConfigSources& sources, std::span<const Option> options);

// The options of one section: LoadOptions<AgentOptions>("agent", sources).
template <typename Options>
absl::StatusOr<Options> LoadOptions(std::string_view section, const ConfigSources& sources) {
  Options options;
  std::vector<Option> declared;
  options.Declare(OptionTable(declared, std::string(section)));
  COVEY_RETURN_IF_ERROR(ApplyConfig(sources, declared));
  return options;
}

// The error reads on from the option's name: `is 12; it must be from 0 to 10`.
absl::Status SetOption(const Option& option, std::string_view text);

// The option's value, as `SetOption` reads it.
std::string ValueOf(const Option& option);

// What the option takes, such as "0.1 to 10" or "classic, nearest".
std::string RangeOf(const Option& option);

}  // namespace covey
