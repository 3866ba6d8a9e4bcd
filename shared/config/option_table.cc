#include "shared/config/option_table.h"

namespace covey {

void OptionTable::Add(std::string_view name, bool& field, std::string help) const {
  options_->push_back({.key = KeyOf(name), .field = &field, .help = std::move(help)});
}

void OptionTable::Add(std::string_view name, int& field, int min, int max, std::string help) const {
  options_->push_back({KeyOf(name), &field, static_cast<double>(min), static_cast<double>(max), std::move(help)});
}

void OptionTable::Add(std::string_view name, double& field, double min, double max, std::string help) const {
  options_->push_back({KeyOf(name), &field, min, max, std::move(help)});
}

std::string OptionTable::KeyOf(std::string_view name) const {
  return prefix_.empty() ? std::string(name) : prefix_ + "." + std::string(name);
}

}  // namespace covey
