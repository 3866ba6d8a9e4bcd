#include "shared/config/config.h"

#include <absl/strings/str_join.h>

#include <algorithm>
#include <array>

#include "shared/formats/words.h"
#include "shared/formats/yaml.h"

namespace covey {
namespace {

bool IsWithin(std::string_view key, std::string_view section) {
  return key.starts_with(section) && key.substr(section.size()).starts_with('.');
}

bool HoldsAny(std::string_view section, std::span<const Option> options) {
  return std::ranges::any_of(options, [&](const Option& option) { return IsWithin(option.key, section); });
}

bool IsAnotherPrograms(std::string_view key, std::span<const Option> options) {
  constexpr std::array<std::string_view, 3> kSections = {"agent", "server", "sim"};
  const std::string_view section = key.substr(0, key.find('.'));
  return std::ranges::find(kSections, section) != kSections.end() && !HoldsAny(section, options);
}

absl::StatusOr<const Option*> FindOption(const std::string& key, std::span<const Option> options) {
  const auto found = std::ranges::find(options, key, &Option::key);
  if (found != options.end()) return &*found;
  if (HoldsAny(key, options))
    return absl::InvalidArgumentError(key + " is a section; `covey config` lists its options");
  std::vector<std::string> keys;
  std::vector<std::string> namesakes;  // The same name in another section.
  for (const Option& option : options) {
    keys.push_back(option.key);
    if (option.key.ends_with("." + key.substr(key.rfind('.') + 1))) namesakes.push_back(option.key);
  }
  const std::optional<std::string> nearest = NearestName(key, keys);
  const std::string advice = nearest             ? "did you mean " + *nearest + "?"
                             : namesakes.empty() ? "`covey config` lists them"
                                                 : "did you mean " + absl::StrJoin(namesakes, " or ") + "?";
  return absl::InvalidArgumentError("unknown option " + Quoted(key) + "; " + advice);
}

absl::Status Set(const std::string& key, std::string_view text, std::span<const Option> options) {
  if (IsAnotherPrograms(key, options)) return absl::OkStatus();
  COVEY_ASSIGN_OR_RETURN(const Option* option, FindOption(key, options));
  return About(key, SetOption(*option, text));
}

absl::Status ApplySection(const YamlNode& section, const std::string& prefix, std::span<const Option> options) {
  for (const YamlNode& node : section.children) {
    const std::string key = prefix + node.name;
    const bool is_empty_section =
        node.kind != YamlNode::Kind::kScalar && node.children.empty() && HoldsAny(key, options);
    if (is_empty_section || IsAnotherPrograms(key, options)) continue;
    if (node.kind == YamlNode::Kind::kMap && !node.children.empty()) {
      COVEY_RETURN_IF_ERROR(ApplySection(node, key + ".", options));
      continue;
    }
    COVEY_RETURN_IF_ERROR(At(node.place, FindOption(key, options).status()));
    COVEY_ASSIGN_OR_RETURN(const std::string text, node.Scalar());
    COVEY_RETURN_IF_ERROR(At(node.place, Set(key, text, options)));
  }
  return absl::OkStatus();
}

template <typename T>
absl::Status Assign(T* field, const absl::StatusOr<T>& value) {
  if (value.ok()) *field = *value;
  return value.status();
}

}  // namespace

absl::Status ApplyConfig(const ConfigSources& sources, std::span<const Option> options) {
  if (!sources.file.empty()) {
    COVEY_ASSIGN_OR_RETURN(const YamlNode file, ReadYaml(sources.file));
    COVEY_RETURN_IF_ERROR(YamlFields(file).status());
    COVEY_RETURN_IF_ERROR(ApplySection(file, "", options));
  }
  for (const std::string_view setting : sources.settings) {
    const size_t equals = setting.find('=');
    if (equals == std::string_view::npos) {
      return absl::InvalidArgumentError("--set is " + Quoted(setting) + "; write KEY=VALUE");
    }
    const std::string key(Trim(setting.substr(0, equals)));
    COVEY_RETURN_IF_ERROR(At("--set", Set(key, setting.substr(equals + 1), options)));
  }
  return absl::OkStatus();
}

absl::Status SetOption(const Option& option, std::string_view text) {
  text = Trim(text);
  if (bool* const* field = std::get_if<bool*>(&option.field)) return Assign(*field, ParseBool(text));
  if (double* const* field = std::get_if<double*>(&option.field)) {
    return Assign(*field, ParseNumber(text, option.min, option.max));
  }
  if (int* const* field = std::get_if<int*>(&option.field)) {
    return Assign(*field, ParseWholeNumber(text, static_cast<int>(option.min), static_cast<int>(option.max)));
  }
  const auto& choice = std::get<OptionChoice>(option.field);
  COVEY_ASSIGN_OR_RETURN(const size_t index, ParseChoice(text, choice.names));
  choice.set(index);
  return absl::OkStatus();
}

std::string ValueOf(const Option& option) {
  if (bool* const* field = std::get_if<bool*>(&option.field)) return **field ? "true" : "false";
  if (double* const* field = std::get_if<double*>(&option.field)) return FormatNumber(**field);
  if (int* const* field = std::get_if<int*>(&option.field)) return std::to_string(**field);
  const auto& choice = std::get<OptionChoice>(option.field);
  return choice.names[choice.get()];
}

std::string RangeOf(const Option& option) {
  if (std::holds_alternative<bool*>(option.field)) return "true, false";
  if (const auto* choice = std::get_if<OptionChoice>(&option.field)) return absl::StrJoin(choice->names, ", ");
  return FormatNumber(option.min) + " to " + FormatNumber(option.max);
}

}  // namespace covey
