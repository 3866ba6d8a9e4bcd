#include "server/report/clocks.h"

#include <algorithm>
#include <limits>
#include <map>
#include <ranges>
#include <utility>

#include "server/fleet/clock_reading.h"

namespace covey {
namespace {

constexpr double kForever = std::numeric_limits<double>::infinity();

struct BootClock {
  std::vector<ClockReading> readings;
  size_t current = 0;
  bool guessed = false;
  double last_s = -kForever;
  double last_robot_s = -kForever;

  // Mission time stands still while the server is down, so what a robot did meanwhile happens at the next reading.
  double FleetTimeOf(double robot_s) {
    bool was_set_back = robot_s < std::exchange(last_robot_s, robot_s);
    for (; current + 1 < readings.size(); ++current) {
      const double next_s = readings[current + 1].robot_s;
      const bool has_passed =
          next_s < readings[current].robot_s ? std::exchange(was_set_back, false) : next_s <= robot_s;
      if (!has_passed) break;
    }
    double fleet_s = robot_s - readings[current].robot_s + readings[current].fleet_s;
    if (current + 1 < readings.size()) fleet_s = std::min(fleet_s, readings[current + 1].fleet_s);
    return last_s = std::max(last_s, fleet_s);
  }
};

}  // namespace

void SetFleetTimes(std::span<const Event> events, std::span<KeyframeTime> keyframes) {
  std::map<std::pair<std::string, uint64_t>, BootClock> clocks;
  std::map<std::string, std::vector<double>> connections;
  for (const Event& event : events) {
    if (event.kind == "robot_connected") connections[event.robot].push_back(event.time_s);
    if (event.kind != kClockKind) continue;
    if (const auto reading = ParseClockReading(event.message)) {
      clocks[{event.robot, reading->boot}].readings.push_back(*reading);
    }
  }
  std::map<std::string, double> robots_last_s;
  double latest_s = 0;
  for (KeyframeTime& keyframe : keyframes) {
    BootClock& clock = clocks[{keyframe.robot, keyframe.boot}];
    double& robot_last_s = robots_last_s.try_emplace(keyframe.robot, -kForever).first->second;
    if (clock.readings.empty()) {
      // A boot's first keyframe is made about when it connects, and after those that arrived before it.
      const std::vector<double>& times = connections[keyframe.robot];
      const auto connected = std::ranges::upper_bound(times, robot_last_s);
      clock.readings = {
          {keyframe.boot, keyframe.robot_s, std::max(latest_s, connected == times.end() ? 0 : *connected)}};
      clock.guessed = true;
    }
    robot_last_s = keyframe.fleet_s = clock.FleetTimeOf(keyframe.robot_s);
    keyframe.guessed = clock.guessed;
    latest_s = std::max(latest_s, keyframe.fleet_s);
  }
  // A guess must not carry an old boot into later missions.
  double next_known_s = kForever;
  for (KeyframeTime& keyframe : std::views::reverse(keyframes)) {
    if (!keyframe.guessed) next_known_s = std::min(next_known_s, keyframe.fleet_s);
    if (keyframe.guessed) keyframe.fleet_s = std::min(keyframe.fleet_s, next_known_s);
  }
}

}  // namespace covey
