#include "cli/task_flags.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/strip.h>

#include <algorithm>
#include <cmath>

#include "shared/formats/words.h"
#include "shared/rpc/limits.h"
#include "shared/rpc/robot_name.h"

namespace covey {
namespace {

absl::Status BeyondAnyMap(std::string_view text) {
  return absl::InvalidArgumentError(
      absl::StrCat("is ", Quoted(text), "; no number may be greater in size than ", kMaxCoordinateM));
}

absl::Status ParseArea(std::string_view text, Polygon& area) {
  std::string list(text);
  std::ranges::replace(list, ';', ' ');
  std::ranges::replace(list, ',', ' ');
  std::vector<std::string_view> words;
  SplitWords(list, words);
  const absl::Status wrong = absl::InvalidArgumentError(absl::StrCat(
      "is ", Quoted(text), "; write XMIN,YMIN,XMAX,YMAX, or three or more corners such as \"0,0 8,0 4,6\""));
  if (words.size() < 4 || words.size() % 2 != 0) return wrong;
  for (size_t i = 0; i < words.size(); i += 2) {
    const absl::StatusOr<double> x = ParseNumber(words[i]);
    const absl::StatusOr<double> y = ParseNumber(words[i + 1]);
    if (!x.ok() || !y.ok()) return wrong;
    if (std::max(std::abs(*x), std::abs(*y)) > kMaxCoordinateM) return BeyondAnyMap(text);
    area.emplace_back(*x, *y);
  }
  if (area.size() == 2) {
    area = {area[0], {area[1].x(), area[0].y()}, area[1], {area[0].x(), area[1].y()}};
  }
  return absl::OkStatus();
}

// A bare number up to 1 is refused, since whoever writes 0.95 means a share.
absl::Status ParseCoverage(std::string_view text, MissionSpec& spec) {
  absl::string_view digits(text.data(), text.size());
  const bool is_share = absl::ConsumeSuffix(&digits, "%");
  const bool has_unit = is_share || absl::ConsumeSuffix(&digits, "m2") || absl::ConsumeSuffix(&digits, "m²");
  const double number = ParseNumber({digits.data(), digits.size()}).value_or(0);
  if (!(number > (has_unit ? 0 : 1)) || !std::isfinite(number) || (is_share && number > 100)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "is ", Quoted(text), "; write a share of the floor up to 100%, such as 95%, or an area, such as 400m2"));
  }
  if (is_share) {
    spec.coverage_share = number / 100;
  } else {
    spec.coverage_m2 = number;
  }
  return absl::OkStatus();
}

}  // namespace

Flag AddAreaFlag(Command command, const std::string& name, Polygon& area, const std::string& help) {
  return command.AddParsed(
      name, "CORNERS", false, [&area](std::string_view text) { return ParseArea(text, area); }, help);
}

void AddPlaceFlag(Command command, std::vector<Destination>& destinations) {
  const auto parse = [&destinations](std::string_view name) {
    destinations.push_back({.place = std::string(name)});
    return CheckRobotName(name);
  };
  command.AddParsed("--place", "NAME", true, parse, "One of the saved map's places, in place of a --goal.").InOrder();
}

void AddAreaFlags(Command command, MissionSpec& spec) {
  AddAreaFlag(command, "--boundary", spec.boundary,
              "Stay inside XMIN,YMIN,XMAX,YMAX, or the polygon \"X,Y X,Y X,Y ...\", in the map's frame.");
  command.AddParsed(
      "--keep-out", "CORNERS", true,
      [&spec](std::string_view text) { return ParseArea(text, spec.keep_out.emplace_back()); },
      "Stay out of such a rectangle or polygon; may be repeated.");
}

void AddCoverageFlag(Command command, MissionSpec& spec) {
  command.AddParsed(
      "--coverage", "N%|Nm2", false, [&spec](std::string_view text) { return ParseCoverage(text, spec); },
      "Stop once this share of the floor that there seems to be, or this area, is mapped.");
}

void AddReturnHomeFlag(Command command, MissionSpec& spec) {
  command.AddSwitch("--return-home", spec.return_home,
                    "When the work is over, drive each robot back to where it began.");
}

Flag AddGoalFlag(Command command, std::vector<Destination>& destinations, const std::string& help,
                 const std::string& name) {
  const auto parse = [&destinations](std::string_view text) {
    const std::vector<double> numbers = ParseNumberList(text).value_or(std::vector<double>());
    if (numbers.size() != 2 && numbers.size() != 3) {
      return absl::InvalidArgumentError(
          absl::StrCat("is ", Quoted(text), "; write X,Y or X,Y,YAW in metres and radians, such as 4,-2.5"));
    }
    if (std::ranges::any_of(numbers, [](double number) { return std::abs(number) > kMaxCoordinateM; })) {
      return BeyondAnyMap(text);
    }
    destinations.push_back({.position = {numbers[0], numbers[1]}});
    if (numbers.size() == 3) destinations.back().yaw = numbers[2];
    return absl::OkStatus();
  };
  return command.AddParsed(name, "X,Y[,YAW]", true, parse, help).InOrder();
}

Flag AddWallDistanceFlag(Command command, const std::string& name, double& distance_m) {
  return command
      .Add(name, "METRES", distance_m,
           absl::StrCat("From the wall to the side of the body. Default: ", distance_m, "."))
      .Range(kMinWallDistanceM, kMaxWallDistanceM);
}

}  // namespace covey
