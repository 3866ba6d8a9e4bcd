// Everything in covey that reads what others wrote, as functions of bytes. libFuzzer and the property tests both run
// this table, so a new reader needs only a row in it.
#pragma once

#include <absl/status/status.h>

#include <random>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

struct FuzzTarget {
  std::string_view name;
  // Returns the refusal of `input`, if any. It throws if a promise is broken, such as that of a round trip.
  absl::Status (*run)(std::string_view input);
  // Inputs that `run` accepts.
  std::vector<std::string> (*seeds)();
  // A change that keeps the form of an input, for one that changes of bytes would seldom get past. Optional.
  std::string (*mutate)(std::string_view input, std::mt19937& random) = nullptr;
  int property_runs = 2000;  // So many take about a second.
};

std::span<const FuzzTarget> FuzzTargets();

// Runs `target`, and checks that any refusal says something and blames the input.
absl::Status RunChecked(const FuzzTarget& target, std::string_view input);

}  // namespace covey
