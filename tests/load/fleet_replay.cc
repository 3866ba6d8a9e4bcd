#include "tests/load/fleet_replay.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <future>
#include <nlohmann/json.hpp>
#include <numbers>

#include "cli/client/operator_client.h"
#include "shared/process/stop_signal.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using Clock = ReplayedRobot::Clock;
using Seconds = std::chrono::duration<double>;
using RunningRobots = std::vector<std::future<absl::StatusOr<RobotMeasures>>>;

constexpr Seconds kProgressPeriod(0.25);
constexpr double kStatusPeriodS = 0.1;

// From 0 to 1, and evenly spread however many are taken.
double EvenShare(int index) { return std::fmod(index * std::numbers::phi, 1); }

// The blocks fill a square, row by row.
RunningRobots StartRobots(const Recording& recording, const Address& server, const FleetReplayOptions& options,
                          const std::stop_token& stop) {
  const int team = static_cast<int>(recording.robots.size());
  const int columns = static_cast<int>(std::ceil(std::sqrt(static_cast<double>(options.robots) / team)));
  const Clock::time_point now = Clock::now();
  RunningRobots running;
  for (int index = 0; index < options.robots; ++index) {
    const int block = index / team;
    const int row = block / columns;
    const RecordedRobot& recorded = recording.robots[index % team];
    Hello hello = recorded.hello;
    hello.robot = absl::StrCat("robot", index + 1);
    hello.start = Pose2(recording.block_m.cwiseProduct(Point2(block % columns, row)), 0) * *hello.start;
    const Seconds delay(options.stagger_s * EvenShare(block) + kStatusPeriodS * EvenShare(index));
    const Clock::time_point begin = now + std::chrono::duration_cast<Clock::duration>(delay);
    running.push_back(std::async(std::launch::async, [hello, &recorded, begin, server, stop] {
      return ReplayedRobot(hello, recorded.steps, begin).Run(server, stop);
    }));
  }
  return running;
}

// The fleet is whole only until the first robot has run out of steps.
absl::Status AwaitEnd(const OperatorClient& client, MissionId id, const RunningRobots& running,
                      const FleetReplayOptions& options, const std::stop_token& stop) {
  const Clock::time_point began = Clock::now();
  const auto has_ended = [](const auto& robot) { return robot.wait_for(Seconds(0)) == std::future_status::ready; };
  while (SleepFor(kProgressPeriod, stop) && Seconds(Clock::now() - began).count() < options.seconds) {
    COVEY_ASSIGN_OR_RETURN(const Mission mission, client.FindMission(id));
    if (HasEnded(mission.state)) return absl::AbortedError("the mission ended during the replay: " + mission.reason);
    if (mission.explored_m2 >= options.floor_m2 || std::ranges::any_of(running, has_ended)) break;
  }
  return absl::OkStatus();
}

// The least value that `share` of them do not exceed; null if there are none.
nlohmann::ordered_json Percentile(std::vector<double> values, double share) {
  if (values.empty()) return nullptr;
  std::ranges::sort(values);
  return values[static_cast<size_t>(std::ceil(share * static_cast<double>(values.size()))) - 1];
}

nlohmann::ordered_json Distribution(const std::vector<double>& values) {
  return {{"count", values.size()},
          {"median", Percentile(values, 0.5)},
          {"p90", Percentile(values, 0.9)},
          {"p99", Percentile(values, 0.99)},
          {"most", Percentile(values, 1)}};
}

}  // namespace

absl::StatusOr<FleetMeasures> ReplayFleet(const Recording& recording, const Address& server,
                                          const FleetReplayOptions& options, const std::stop_token& stop) {
  COVEY_ASSIGN_OR_RETURN(const OperatorClient client, OperatorClient::Connect(server));
  COVEY_ASSIGN_OR_RETURN(const std::vector<RobotInfo> known, client.Robots());
  COVEY_ASSIGN_OR_RETURN(std::vector<MapInfo> maps, client.Maps());
  if (!known.empty() || !maps.empty()) {
    return absl::FailedPreconditionError(absl::StrCat("covey-server at ", server.ToString(),
                                                      " has robots or a map already; start one on a new database"));
  }
  COVEY_ASSIGN_OR_RETURN(const Mission mission, client.Submit({}));

  const Clock::time_point began = Clock::now();
  std::stop_source ending;  // NOLINT(misc-const-correctness): requesting a stop is const in some libraries only.
  RunningRobots running = StartRobots(recording, server, options, ending.get_token());
  absl::Status status = AwaitEnd(client, mission.id, running, options, stop);
  ending.request_stop();
  FleetMeasures measures{.seconds = Seconds(Clock::now() - began).count()};
  for (size_t index = 0; index < running.size(); ++index) {
    const absl::StatusOr<RobotMeasures> robot = running[index].get();
    status.Update(At(absl::StrCat("robot", index + 1), robot.status()));
    if (robot.ok()) measures.robots.push_back(*robot);
  }
  status.Update(client.Cancel(mission.id).status());
  COVEY_RETURN_IF_ERROR(status);

  COVEY_ASSIGN_OR_RETURN(maps, client.Maps());
  for (const MapInfo& map : maps) {
    ++measures.maps;
    measures.floor_m2 += map.explored_m2;
    measures.keyframes += map.keyframes;
    measures.loops += map.loops;
  }
  return measures;
}

std::string Summarize(const FleetMeasures& measures) {
  std::vector<double> waits_s;
  std::vector<double> lags_s;
  std::vector<double> uplinks;
  std::vector<double> downlinks;
  for (const RobotMeasures& robot : measures.robots) {
    if (robot.seconds == 0) continue;
    waits_s.insert(waits_s.end(), robot.goal_waits_s.begin(), robot.goal_waits_s.end());
    lags_s.insert(lags_s.end(), robot.lags_s.begin(), robot.lags_s.end());
    uplinks.push_back(robot.uplink_bytes / robot.seconds);
    downlinks.push_back(robot.downlink_bytes / robot.seconds);
  }
  return nlohmann::ordered_json{{"robots", uplinks.size()},
                                {"seconds", measures.seconds},
                                {"floor_m2", measures.floor_m2},
                                {"maps", measures.maps},
                                {"keyframes", measures.keyframes},
                                {"loops", measures.loops},
                                {"goal_wait_s", Distribution(waits_s)},
                                {"lag_s", Distribution(lags_s)},
                                {"uplink_bytes_per_s", Distribution(uplinks)},
                                {"downlink_bytes_per_s", Distribution(downlinks)}}
      .dump();
}

}  // namespace covey
