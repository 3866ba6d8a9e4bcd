#include "agent/orders.h"

#include <algorithm>
#include <string_view>
#include <vector>

#include "shared/config/config.h"
#include "shared/formats/words.h"

namespace covey {
namespace {

bool IsLive(std::string_view key) {
  return key == "agent.navigation.max_speed_mps" || key == "agent.navigation.planner" ||
         key.starts_with("agent.obstacles.");
}

}  // namespace

absl::StatusOr<AgentOptions> WithLiveSettings(AgentOptions options, std::span<const std::string> settings) {
  std::vector<Option> declared;
  options.Declare(OptionTable(declared, "agent"));
  for (const std::string_view setting : settings) {
    const size_t equals = setting.find('=');
    if (equals == std::string_view::npos) {
      return absl::InvalidArgumentError("the setting " + Quoted(setting) + " has no value; write KEY=VALUE");
    }
    const std::string_view key = Trim(setting.substr(0, equals));
    if (!IsLive(key)) {
      return absl::InvalidArgumentError(Quoted(key) +
                                        " cannot be set on a running robot; agent.navigation.max_speed_mps, "
                                        "agent.navigation.planner and the options under agent.obstacles can");
    }
    const auto option = std::ranges::find(declared, key, &Option::key);
    if (option == declared.end()) {
      return absl::InvalidArgumentError("unknown option " + Quoted(key) + "; `covey config` lists them");
    }
    COVEY_RETURN_IF_ERROR(About(option->key, SetOption(*option, setting.substr(equals + 1))));
  }
  return options;
}

}  // namespace covey
