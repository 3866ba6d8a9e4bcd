#include "shared/formats/words.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace covey {
namespace {

bool IsBlank(char c) { return c == ' ' || c == '\t'; }

// A short plain decimal, such as each of a log's millions of ranges. The digits and the power of ten are both exact in
// a double, so their quotient is correctly rounded.
std::optional<double> ToShortDecimal(std::string_view word) {
  static constexpr std::array kPowersOfTen = {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
  if (word.empty() || word.size() > kPowersOfTen.size() || word == ".") return std::nullopt;
  int64_t digits = 0;
  size_t point = word.size();
  for (size_t i = 0; i < word.size(); ++i) {
    if (word[i] >= '0' && word[i] <= '9') {
      digits = digits * 10 + (word[i] - '0');
    } else if (word[i] == '.' && point == word.size()) {
      point = i;
    } else {
      return std::nullopt;
    }
  }
  return static_cast<double>(digits) / kPowersOfTen[point == word.size() ? 0 : word.size() - 1 - point];
}

size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t replace = diagonal + (absl::ascii_tolower(letter) == absl::ascii_tolower(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view Trim(std::string_view text) {
  while (!text.empty() && IsBlank(text.front())) text.remove_prefix(1);
  while (!text.empty() && IsBlank(text.back())) text.remove_suffix(1);
  return text;
}

void SplitWords(std::string_view line, std::vector<std::string_view>& words) {
  words.clear();
  const char* const end = line.data() + line.size();
  for (const char* at = line.data(); at != end;) {
    if (IsBlank(*at)) {
      ++at;
      continue;
    }
    const char* const start = at;
    while (at != end && !IsBlank(*at)) ++at;
    words.emplace_back(start, at);
  }
}

std::optional<double> ToNumber(std::string_view word) {
  if (const std::optional<double> value = ToShortDecimal(word)) return value;
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  return value;
}

absl::StatusOr<double> ParseNumber(std::string_view word) {
  const std::optional<double> value = ToNumber(word);
  if (value && std::isfinite(*value)) return *value;
  std::string with_point(word);
  std::ranges::replace(with_point, ',', '.');
  const char* advice = value                  ? "write a finite number"
                       : ToNumber(with_point) ? "write a decimal point, not a comma"
                                              : "write a plain number, such as 0.5";
  return absl::InvalidArgumentError("is " + Quoted(word) + "; " + advice);
}

absl::StatusOr<double> ParseNumber(std::string_view word, double min, double max) {
  absl::StatusOr<double> value = ParseNumber(word);
  if (!value.ok() || (*value >= min && *value <= max)) return value;
  return absl::InvalidArgumentError("is " + FormatNumber(*value) + "; it must be from " + FormatNumber(min) + " to " +
                                    FormatNumber(max));
}

absl::StatusOr<int> ParseWholeNumber(std::string_view word, int min, int max) {
  const absl::StatusOr<double> value = ParseNumber(word, min, max);
  if (!value.ok()) return value.status();
  if (*value != std::floor(*value)) return absl::InvalidArgumentError("is " + Quoted(word) + "; write a whole number");
  return static_cast<int>(*value);
}

absl::StatusOr<bool> ParseBool(std::string_view word) {
  const std::string lower = absl::AsciiStrToLower(std::string(word));
  if (lower == "true" || lower == "yes" || lower == "on" || ToNumber(word) == 1) return true;
  if (lower == "false" || lower == "no" || lower == "off" || ToNumber(word) == 0) return false;
  return absl::InvalidArgumentError("is " + Quoted(word) + "; write true or false");
}

absl::StatusOr<size_t> ParseChoice(std::string_view word, std::span<const std::string> names) {
  const auto found = std::ranges::find(names, absl::AsciiStrToLower(std::string(word)));
  if (found == names.end()) return absl::InvalidArgumentError("is " + Quoted(word) + "; " + Suggest(word, names));
  return found - names.begin();
}

absl::Status About(std::string_view name, const absl::Status& status) {
  if (status.ok()) return status;
  return {status.code(), std::string(name) + " " + std::string(status.message())};
}

std::string FormatNumber(double value) {
  const bool plain = value == 0 || (std::abs(value) >= 1e-9 && std::abs(value) < 1e15);
  std::array<char, 48> text{};
  const auto format = plain ? std::chars_format::fixed : std::chars_format::scientific;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value + 0.0, format).ptr};
}

std::string Quoted(std::string_view text) {
  constexpr size_t kLongest = 60;
  return '"' + std::string(text.substr(0, kLongest)) + (text.size() > kLongest ? "...\"" : "\"");
}

std::optional<std::string> NearestName(std::string_view word, std::span<const std::string> known) {
  std::optional<std::string> nearest;
  size_t least = std::min<size_t>(3, (word.size() + 1) / 3) + 1;
  for (const std::string& name : known) {
    const bool lacks_unit = name.starts_with(std::string(word) + "_");
    const size_t distance = lacks_unit ? 1 : EditDistance(word.substr(0, 200), name);
    if (distance < least) {
      least = distance;
      nearest = name;
    }
  }
  return nearest;
}

std::string Suggest(std::string_view word, std::span<const std::string> known) {
  const std::optional<std::string> nearest = NearestName(word, known);
  return nearest ? "did you mean " + *nearest + "?" : "the choices are " + absl::StrJoin(known, ", ");
}

}  // namespace covey
