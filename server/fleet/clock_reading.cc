#include "server/fleet/clock_reading.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_split.h>

#include <cmath>
#include <vector>

namespace covey {

std::string FormatClockReading(const ClockReading& reading) {
  return absl::StrFormat("its clock reads %.3f s at %.3f s of mission time, in boot %d", reading.robot_s,
                         reading.fleet_s, reading.boot);
}

std::optional<ClockReading> ParseClockReading(std::string_view message) {
  const std::vector<std::string> words = absl::StrSplit(std::string(message), ' ');
  ClockReading reading;
  const bool parsed = words.size() == 14 && absl::SimpleAtod(words[3], &reading.robot_s) &&
                      absl::SimpleAtod(words[6], &reading.fleet_s) && absl::SimpleAtoi(words[13], &reading.boot);
  return parsed && std::isfinite(reading.robot_s - reading.fleet_s) ? std::optional(reading) : std::nullopt;
}

}  // namespace covey
