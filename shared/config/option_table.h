// Options are plain structs that list their own fields:
//
//   struct FilterOptions {
//     double radius_m = 1.0;
//     void Declare(const OptionTable& table) { table.Add("radius_m", radius_m, 0.1, 10, "Nearer points become one."); }
//   };
//
// The YAML reader, `--set`, `covey config` and the reference page all work from that list.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace covey {

// One value out of a list of names.
struct OptionChoice {
  std::vector<std::string> names;
  std::function<size_t()> get;
  std::function<void(size_t)> set;
};

// One field of an options struct, which must outlive it.
struct Option {
  std::string key;  // With its sections, such as "agent.mapping.submap_length_m".
  std::variant<bool*, int*, double*, OptionChoice> field;
  double min = 0;  // For numbers, inclusive.
  double max = 0;
  std::string help;
};

// Collects the options of one section.
class OptionTable {
 public:
  OptionTable(std::vector<Option>& options, std::string prefix) : options_(&options), prefix_(std::move(prefix)) {}

  OptionTable Section(std::string_view name) const { return {*options_, KeyOf(name)}; }

  void Add(std::string_view name, bool& field, std::string help) const;
  void Add(std::string_view name, int& field, int min, int max, std::string help) const;
  void Add(std::string_view name, double& field, double min, double max, std::string help) const;

  // `names` are those of the enumerators, in order from zero.
  template <typename Enum>
  void AddChoice(std::string_view name, Enum& field, std::vector<std::string> names, std::string help) const {
    OptionChoice choice{std::move(names), [&field] { return static_cast<size_t>(field); },
                        [&field](size_t index) { field = static_cast<Enum>(index); }};
    options_->push_back({.key = KeyOf(name), .field = std::move(choice), .help = std::move(help)});
  }

 private:
  std::string KeyOf(std::string_view name) const;

  std::vector<Option>* options_;
  std::string prefix_;
};

}  // namespace covey
