#include "shared/config/arguments.h"

#include <absl/strings/str_split.h>

#include <charconv>
#include <limits>

#include "shared/formats/words.h"

namespace covey {
namespace {

absl::Status Misfit(std::string_view text, std::string_view advice) {
  return absl::InvalidArgumentError("is " + Quoted(text) + "; " + std::string(advice));
}

template <typename T>
absl::Status ParseInteger(std::string_view text, T& value) {
  const std::string_view digits = Trim(text);
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error == std::errc() && end == digits.data() + digits.size()) return absl::OkStatus();
  if (error == std::errc::result_out_of_range) return Misfit(text, "that is too large");
  return Misfit(text, std::numeric_limits<T>::is_signed ? "write a whole number" : "write a whole number from 0");
}

absl::StatusOr<std::vector<double>> ParseCoordinates(std::string_view text, size_t count, std::string_view advice) {
  constexpr double kFarthest = 1e7;
  absl::StatusOr<std::vector<double>> numbers = ParseNumberList(text);
  if (!numbers.ok() || numbers->size() != count) return Misfit(text, advice);
  for (const double number : *numbers) {
    if (std::abs(number) > kFarthest) return Misfit(text, "no number may be greater in size than 10000000");
  }
  return numbers;
}

}  // namespace

absl::Status ParseArgument(std::string_view text, std::string& value) {
  value = text;
  return absl::OkStatus();
}

absl::Status ParseArgument(std::string_view text, std::filesystem::path& value) {
  if (text.empty()) return absl::InvalidArgumentError("is empty; write a path");
  value = text;
  return absl::OkStatus();
}

absl::Status ParseArgument(std::string_view text, double& value) {
  COVEY_ASSIGN_OR_RETURN(value, ParseNumber(Trim(text)));
  return absl::OkStatus();
}

absl::Status ParseArgument(std::string_view text, int& value) { return ParseInteger(text, value); }
absl::Status ParseArgument(std::string_view text, int64_t& value) { return ParseInteger(text, value); }
absl::Status ParseArgument(std::string_view text, uint64_t& value) { return ParseInteger(text, value); }

absl::Status ParseArgument(std::string_view text, Point2& value) {
  COVEY_ASSIGN_OR_RETURN(const auto numbers, ParseCoordinates(text, 2, "write X,Y in metres, such as 1.5,-2"));
  value = {numbers[0], numbers[1]};
  return absl::OkStatus();
}

absl::Status ParseArgument(std::string_view text, Pose2& value) {
  COVEY_ASSIGN_OR_RETURN(const auto numbers,
                         ParseCoordinates(text, 3, "write X,Y,YAW in metres and radians, such as 1.5,-2,0"));
  value = {numbers[0], numbers[1], numbers[2]};
  return absl::OkStatus();
}

absl::StatusOr<std::vector<double>> ParseNumberList(std::string_view text) {
  std::vector<double> numbers;
  for (const absl::string_view word : absl::StrSplit(absl::string_view(text.data(), text.size()), ',')) {
    const absl::StatusOr<double> number = ParseNumber(Trim({word.data(), word.size()}));
    if (!number.ok()) return Misfit(text, "write numbers with commas between them");
    numbers.push_back(*number);
  }
  return numbers;
}

std::string FormatPose(const Pose2& pose) {
  return FormatNumber(pose.x()) + "," + FormatNumber(pose.y()) + "," + FormatNumber(pose.yaw());
}

}  // namespace covey
