#include "cli/task_flags.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>

#include "shared/formats/words.h"
#include "shared/rpc/limits.h"

namespace covey {

Flag AddGoalFlag(Command command, std::vector<Destination>& destinations, const std::string& help) {
  const auto parse = [&destinations](std::string_view text) {
    const std::vector<double> numbers = ParseNumberList(text).value_or(std::vector<double>());
    if (numbers.size() != 2 && numbers.size() != 3) {
      return absl::InvalidArgumentError(
          absl::StrCat("is ", Quoted(text), "; write X,Y or X,Y,YAW in metres and radians, such as 4,-2.5"));
    }
    if (std::ranges::any_of(numbers, [](double number) { return std::abs(number) > kMaxCoordinateM; })) {
      return absl::InvalidArgumentError(
          absl::StrCat("is ", Quoted(text), "; no number may be greater in size than ", kMaxCoordinateM));
    }
    destinations.push_back({.position = {numbers[0], numbers[1]}});
    if (numbers.size() == 3) destinations.back().yaw = numbers[2];
    return absl::OkStatus();
  };
  return command.AddParsed("--goal", "X,Y[,YAW]", true, parse, help);
}

Flag AddWallDistanceFlag(Command command, const std::string& name, double& distance_m) {
  return command
      .Add(name, "METRES", distance_m,
           absl::StrCat("From the wall to the side of the body. Default: ", distance_m, "."))
      .Range(kMinWallDistanceM, kMaxWallDistanceM);
}

}  // namespace covey
