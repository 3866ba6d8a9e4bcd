// What ties a robot's clock, by which its keyframes are timed, to mission time. It is stored as an event.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace covey {

inline constexpr const char* kClockKind = "robot_clock";

// Both clocks at one moment.
struct ClockReading {
  uint64_t boot = 0;
  double robot_s = 0;
  double fleet_s = 0;
};

// The event's message. Databases hold it, so its form must not change.
std::string FormatClockReading(const ClockReading& reading);
std::optional<ClockReading> ParseClockReading(std::string_view message);

}  // namespace covey
