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

// `text` in double quotes for a message, cut short if it is long.
std::string Quoted(std::string_view text);

// For a message about `word`, which is none of `known`: "did you mean X?" if one is near, or else the choices.
std::string Suggest(std::string_view word, std::span<const std::string> known);

}  // namespace covey
