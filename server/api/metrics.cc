#include "server/api/metrics.h"

#include <algorithm>
#include <array>
#include <utility>

#include "shared/messages/names.h"

namespace covey {
namespace {

void ReadMapping(Site& site, Readings& readings) {
  const std::vector<MapInfo> maps = site.Maps();
  double explored_m2 = 0;
  for (const MapInfo& map : maps) explored_m2 += map.explored_m2;
  const MappingCounts counts = site.Counts();
  readings.Gauge("covey_maps", "Maps that have not been joined.", maps.size());
  readings.Gauge("covey_explored_square_meters", "Free floor in all maps.", explored_m2);
  readings.Gauge("covey_submaps", "Submaps in all maps.", counts.submaps);
  readings.Counter("covey_keyframes_total", "Keyframes received.", counts.keyframes);
  const char* const help = "Loop closures, by the present verdict on them.";
  readings.Gauge("covey_loops", help, counts.loops_accepted, {{"verdict", "accepted"}});
  readings.Gauge("covey_loops", help, counts.loops_rejected, {{"verdict", "rejected"}});
}

void ReadMissions(const std::vector<Mission>& missions, Readings& readings) {
  for (const auto& [state, name] : kMissionStateNames) {
    readings.Gauge("covey_missions", "Missions in each state.", std::ranges::count(missions, state, &Mission::state),
                   {{"state", name}});
  }
  const auto running = std::ranges::find(missions, MissionState::kRunning, &Mission::state);
  const Mission current = running == missions.end() ? Mission{} : *running;
  readings.Gauge("covey_frontiers", "Open frontiers of the running mission.", current.frontiers);
  readings.Gauge("covey_mission_elapsed_seconds", "Mission time of the running mission.", current.elapsed_s);
}

// A robot is in the first of these that holds.
void ReadState(const RobotInfo& robot, Readings& readings) {
  const bool is_stopped = robot.orders.stopped || robot.halt == Halt::kOperator || robot.halt == Halt::kEmergencyStop;
  const std::array<std::pair<const char*, bool>, 7> states{{{"offline", !robot.connected},
                                                            {"stopped", is_stopped},
                                                            {"by_hand", robot.by_hand},
                                                            {"halted", robot.halt != Halt::kNone},
                                                            {"unsure", robot.unsure},
                                                            {"driving", robot.goal_state == GoalState::kDriving},
                                                            {"idle", true}}};
  bool found = false;
  for (const auto& [state, holds] : states) {
    readings.Gauge("covey_robot_state", "1 for the one state that it is in.", holds && !found,
                   {{"robot", robot.name}, {"state", state}});
    found |= holds;
  }
}

void ReadPosition(const RobotInfo& robot, Readings& readings) {
  if (robot.map == 0) return;
  for (const auto& [axis, value_m] : {std::pair("x", robot.map_from_body.x()), {"y", robot.map_from_body.y()}}) {
    readings.Gauge("covey_robot_position_meters", "Where it is in its map.", value_m,
                   {{"robot", robot.name}, {"axis", axis}});
  }
}

void ReadRobot(const RobotInfo& robot, Readings& readings) {
  const MetricLabels labels{{"robot", robot.name}};
  ReadState(robot, readings);
  ReadPosition(robot, readings);
  readings.Gauge("covey_robot_connected", "1 while the robot has a link.", robot.connected, labels);
  readings.Gauge("covey_robot_driving", "1 while it is on its way to a goal.", robot.goal_state == GoalState::kDriving,
                 labels);
  readings.Counter("covey_robot_distance_meters_total", "Driven since its agent started.", robot.distance_m, labels);
  readings.Counter("covey_robot_keyframes_total", "Received since its agent started.", robot.keyframes, labels);
  readings.Counter("covey_robot_uplink_bytes_total", "The size of its messages.", robot.uplink_bytes, labels);
  readings.Counter("covey_robot_clouds_dropped_total", "Unusable depth clouds since its agent started.",
                   robot.clouds_dropped, labels);
  readings.Gauge("covey_robot_stop_ordered", "1 from an operator's stop until the release.", robot.orders.stopped,
                 labels);
  readings.Gauge("covey_robot_orders_pending", "1 while it has not confirmed its orders.",
                 robot.confirmed_revision < robot.orders.revision, labels);
  readings.Gauge("covey_robot_settings", "Options that operators have changed on it.", robot.orders.settings.size(),
                 labels);
  if (robot.battery) readings.Gauge("covey_robot_battery_ratio", "Its charge, from 0 to 1.", *robot.battery, labels);
  for (const auto& [halt, name] : kHaltNames) {
    if (halt == Halt::kNone) continue;
    readings.Gauge("covey_robot_halted", "1 while it stands for this cause.", robot.halt == halt,
                   {{"robot", robot.name}, {"cause", name}});
  }
  for (const auto& [failure, name] : kGoalFailureNames) {
    if (failure == GoalFailure::kNone) continue;
    readings.Gauge("covey_robot_goal_failed", "1 while its last goal has failed for this cause.",
                   robot.goal_failure == failure, {{"robot", robot.name}, {"cause", name}});
  }
}

void ReadGate(Gatehouse& gate, std::vector<RobotInfo> robots, Readings& readings) {
  readings.Counter("covey_calls_refused_total", "For a certificate, a role or a limit.", gate.refusals());
  for (RobotInfo& robot : robots) {
    gate.robots().Describe(robot);
    readings.Gauge("covey_robot_set_aside", "1 while it is refused for sending nonsense.", !robot.set_aside.empty(),
                   {{"robot", robot.name}});
    readings.Gauge("covey_robot_link_age_seconds", "Since it was last heard.", gate.robots().SilenceS(robot.name),
                   {{"robot", robot.name}});
  }
  if (!gate.tls()) return;
  readings.Gauge("covey_tls_files_ok", "0 while the --tls folder is broken, and older files are in use.",
                 gate.tls()->health().ok());
  for (const Certificate& one : gate.Certificates()) {
    readings.Gauge("covey_certificate_expiry_timestamp_seconds", "When a certificate ends, since 1970.",
                   one.valid_until, {{"role", one.holder.role_name()}, {"name", one.holder.name}});
  }
}

}  // namespace

Metrics::Metrics()
    : jobs_("covey_job_duration_seconds", "How long each kind of job ran for.",
            {0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10}) {
  for (const char* kind : {"exploration", "loop_search", "optimization"}) jobs_.Expect({{"kind", kind}});
}

void Metrics::ObserveJob(std::string_view kind, double seconds) {
  jobs_.Observe({{"kind", std::string(kind)}}, seconds);
}

std::string Metrics::Scrape(Site& site) const {
  Readings readings;
  readings.Gauge("covey_database_writable", "0 while commits are failing.", site.store().health().ok());
  ReadMapping(site, readings);
  ReadMissions(site.Missions(), readings);
  for (const RobotInfo& robot : site.Robots()) ReadRobot(robot, readings);
  if (gate_) ReadGate(*gate_, site.Robots(), readings);
  return readings.Text() + jobs_.Text();
}

}  // namespace covey
