// The words and numbers of a line of text, read the same in every locale.
#pragma once

#include <absl/status/statusor.h>

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace covey {

// `text` without the blanks at either end.
std::string_view Trim(std::string_view text);

// Replaces `words` with the runs of `line` between spaces and tabs.
void SplitWords(std::string_view line, std::vector<std::string_view>& words);

// The whole of `word` as a decimal number, "inf" and "nan" included.
std::optional<double> ToNumber(std::string_view word);

// The whole of `word` as a finite number. The error reads on from the name of whatever `word` was meant to be:
// `is "0,5"; write a decimal point, not a comma`.
absl::StatusOr<double> ParseNumber(std::string_view word);
// These fail in the same manner. Limits are inclusive, and `names` are in lower case.
absl::StatusOr<double> ParseNumber(std::string_view word, double min, double max);
absl::StatusOr<int> ParseWholeNumber(std::string_view word, int min, int max);
absl::StatusOr<bool> ParseBool(std::string_view word);
absl::StatusOr<size_t> ParseChoice(std::string_view word, std::span<const std::string> names);

// An error of those functions with the `name` of the value before it.
absl::Status About(std::string_view name, const absl::Status& status);

// The shortest text that reads back as `value`.
std::string FormatNumber(double value);

// `text` in double quotes for a message, cut short if it is long.
std::string Quoted(std::string_view text);

// The one of `known` that `word` is most likely a misspelling of, if any is near.
std::optional<std::string> NearestName(std::string_view word, std::span<const std::string> known);

// For a message about `word`, which is none of `known`: "did you mean X?" if one is near, or else the choices.
std::string Suggest(std::string_view word, std::span<const std::string> known);

}  // namespace covey
