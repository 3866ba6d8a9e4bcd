// Results for scripts.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>

namespace covey {

using Json = nlohmann::ordered_json;

// Indented ASCII, with a final newline. Bytes that are not UTF-8 become U+FFFD.
std::string FormatJson(const Json& json);

// Null for text that is empty, or a value that is absent.
inline Json OrNull(const std::string& text) { return text.empty() ? Json() : Json(text); }
template <typename T>
Json OrNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

// `value` to so many decimal places, so that a figure shows no more digits than it has.
double Rounded(double value, int places);

}  // namespace covey
