// Results for scripts.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace covey {

using Json = nlohmann::ordered_json;

// Indented ASCII, with a final newline. Bytes that are not UTF-8 become U+FFFD.
std::string FormatJson(const Json& json);

// `value` to so many decimal places, so that a figure shows no more digits than it has.
double Rounded(double value, int places);

}  // namespace covey
