#include "server/api/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <algorithm>

#include "shared/messages/names.h"

namespace covey {
namespace {

using prometheus::Labels;

// The values of one scrape.
class Readings {
 public:
  void Gauge(const char* name, const char* help, double value, const Labels& labels = {}) {
    prometheus::BuildGauge().Name(name).Help(help).Register(registry_).Add(labels).Set(value);
  }
  void Counter(const char* name, const char* help, double value, const Labels& labels = {}) {
    prometheus::BuildCounter().Name(name).Help(help).Register(registry_).Add(labels).Increment(value);
  }
  std::string Text() const { return prometheus::TextSerializer().Serialize(registry_.Collect()); }

 private:
  prometheus::Registry registry_;
};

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

void ReadRobot(const RobotInfo& robot, Readings& readings) {
  const Labels labels{{"robot", robot.name}};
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

struct Metrics::Jobs {
  prometheus::Registry registry;
  prometheus::Family<prometheus::Histogram>& durations = prometheus::BuildHistogram()
                                                             .Name("covey_job_duration_seconds")
                                                             .Help("How long each kind of job ran for.")
                                                             .Register(registry);
};

Metrics::Metrics() : jobs_(std::make_unique<Jobs>()) {}
Metrics::~Metrics() = default;

void Metrics::ObserveJob(std::string_view kind, double seconds) {
  const prometheus::Histogram::BucketBoundaries bounds_s{0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10};
  jobs_->durations.Add({{"kind", std::string(kind)}}, bounds_s).Observe(seconds);
}

std::string Metrics::Scrape(Site& site) const {
  Readings readings;
  readings.Gauge("covey_database_writable", "0 while commits are failing.", site.store().health().ok());
  ReadMapping(site, readings);
  ReadMissions(site.Missions(), readings);
  for (const RobotInfo& robot : site.Robots()) ReadRobot(robot, readings);
  if (gate_) ReadGate(*gate_, site.Robots(), readings);
  return readings.Text() + prometheus::TextSerializer().Serialize(jobs_->registry.Collect());
}

}  // namespace covey
