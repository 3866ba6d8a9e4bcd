#include "cli/settings/robot_setting.h"

#include <absl/strings/str_join.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "agent/orders.h"
#include "shared/config/config.h"
#include "shared/formats/words.h"

namespace covey {
namespace {

absl::Status NoSuchRobotOption(const std::string& key, std::span<const Option> options) {
  std::vector<std::string> names;
  for (const Option& option : options) {
    const std::string as_it_is = option.key + "=" + ValueOf(option);
    if (!WithLiveSettings({}, {&as_it_is, 1}).ok()) continue;
    names.push_back(key.find('.') == std::string::npos ? option.key.substr(option.key.rfind('.') + 1) : option.key);
  }
  std::optional<std::string> nearest = NearestName(key, names);
  // A name is often typed in part, or without its unit.
  const auto longer = std::ranges::find_if(
      names, [&](const std::string& name) { return ("_" + name).find("_" + key + "_") != std::string::npos; });
  if (longer != names.end()) nearest = *longer;
  return absl::InvalidArgumentError(
      "a robot has no option " + Quoted(key) + "; " +
      (nearest ? "did you mean " + *nearest + "?" : "try max_speed_mps or planner, or see `covey config` under agent"));
}

absl::StatusOr<const Option*> FindByEnding(const std::string& key, std::span<const Option> options) {
  const auto depth = [](const Option* option) { return std::ranges::count(option->key, '.'); };
  std::vector<const Option*> matches;
  for (const Option& option : options) {
    if (("." + option.key).ends_with("." + key)) matches.push_back(&option);
  }
  if (matches.empty()) return NoSuchRobotOption(key, options);
  std::ranges::stable_sort(matches, {}, depth);
  if (matches.size() == 1 || depth(matches[0]) < depth(matches[1])) return matches[0];
  const auto append_key = [](std::string* text, const Option* option) { *text += option->key; };
  return absl::InvalidArgumentError(Quoted(key) + " could be " + absl::StrJoin(matches, " or ", append_key) +
                                    "; write more of the key");
}

}  // namespace

absl::StatusOr<std::string> FullRobotSetting(std::string_view setting) {
  const size_t equals = setting.find('=');
  if (equals == std::string_view::npos) {
    return absl::InvalidArgumentError(Quoted(setting) + " is no setting; write KEY=VALUE, such as max_speed_mps=0.2");
  }
  AgentOptions agent;
  std::vector<Option> options;
  agent.Declare(OptionTable(options, "agent"));
  COVEY_ASSIGN_OR_RETURN(const Option* option, FindByEnding(std::string(Trim(setting.substr(0, equals))), options));
  const std::string_view value = Trim(setting.substr(equals + 1));
  if (!value.empty()) COVEY_RETURN_IF_ERROR(About(option->key, SetOption(*option, value)));
  const std::string full = option->key + "=" + ValueOf(*option);
  COVEY_RETURN_IF_ERROR(WithLiveSettings({}, {&full, 1}).status());
  return value.empty() ? option->key + "=" : full;
}

}  // namespace covey
