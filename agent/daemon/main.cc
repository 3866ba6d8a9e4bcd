// covey-agent: the `Agent` engine between a robot's driver and the server.
#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>

#include "agent/agent.h"
#include "agent/drivers/agent_metrics.h"
#include "agent/drivers/driver_guard.h"
#include "agent/drivers/grpc_driver.h"
#include "agent/ros2/ros2_driver.h"
#include "agent/uplink/uplink.h"
#include "shared/bags/frame_recorder.h"
#include "shared/config/command_line.h"
#include "shared/config/profile_file.h"
#include "shared/config/terminal.h"
#include "shared/config/wall_task.h"
#include "shared/formats/words.h"
#include "shared/metrics/page_server.h"
#include "shared/process/stop_signal.h"
#include "shared/rpc/encoding.h"
#include "shared/rpc/robot_name.h"
#include "shared/rpc/transport.h"
#include "shared/status/status.h"

namespace covey {
namespace {

// Whatever is not delivered by then waits in the outbox for the next boot.
constexpr auto kLastDelivery = std::chrono::seconds(2);

struct AgentFlags {
  std::string name;
  std::optional<Address> server;
  std::string robot;
  std::filesystem::path state;
  std::optional<Pose2> start;
  std::optional<Address> listen;
  ConfigSources config;
  std::string wall_side;  // Empty unless it follows a wall, with no server.
  WallTask wall;
  std::filesystem::path tls;
  bool plain_driver = false;
  bool insecure = false;
  std::string driver;  // Empty for the default.
  Ros2Options ros2;
  bool check = false;
  bool json = false;
  std::filesystem::path record;
  std::optional<Address> metrics;
  bool insecure_metrics = false;

  Address port() const { return listen.value_or(Address{.port = kDefaultAgentPort}); }
  bool uses_ros2() const { return driver == "ros2" || check; }
};

constexpr bool kHasRos2 = COVEY_ROS2;

// The clock keeps a robot whose state was wiped from using a number that the server knows.
uint64_t ProposeBoot() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::microseconds>(now).count();
}

// What is shown of the agent, from before it has a robot.
struct Monitoring {
  AgentMetrics metrics;
  std::unique_ptr<PageServer> pages;  // Null without --metrics.

  absl::Status Serve(const Address& address) {
    COVEY_ASSIGN_OR_RETURN(pages, PageServer::Start(address, {MetricsPage([this] { return metrics.Scrape(); }),
                                                              HealthPage([this] { return metrics.health(); })}));
    return absl::OkStatus();
  }

  void Announce() const {
    if (pages) AnnounceListening("metrics", pages->address());
  }
};

// Drives a robot that dials the agent, until the process is told to stop.
absl::Status ServeRobot(const AgentFlags& flags, const Tls& tls, Service service, const Monitoring& monitoring,
                        const StopSignal& stop) {
  const Tls port_tls = flags.plain_driver ? nullptr : tls;
  COVEY_ASSIGN_OR_RETURN(
      const auto listener,
      Listener::Start(flags.port(), {GuardRobotService(std::move(service), port_tls)}, kMaxFrameBytes, port_tls));
  AnnounceListening("covey-agent", listener->address());
  monitoring.Announce();
  listener->ReportHealth([&] { return monitoring.metrics.health().ok(); }, stop.token());
  return absl::OkStatus();
}

absl::Status RunAlone(const AgentFlags& flags, Agent& agent, const RobotProfile& profile, DriveLoop drive) {
  WallTask task = flags.wall;
  task.side = flags.wall_side == "left" ? Side::kLeft : Side::kRight;
  COVEY_RETURN_IF_ERROR(About(profile.name, CheckCanFollowWall(CapabilitiesOf(profile), task)));
  return drive(Stepper(agent, Directive{.follow_wall = task}));
}

absl::Status RunInFleet(const AgentFlags& flags, const Tls& tls, Agent& agent, const RobotProfile& profile,
                        AgentMetrics& metrics, DriveLoop drive) {
  const Hello hello{
      .robot = flags.name, .boot = ProposeBoot(), .capabilities = CapabilitiesOf(profile), .start = flags.start};
  COVEY_RETURN_IF_ERROR(DecodeHello(Encode(hello)).status());  // The server would refuse it.
  COVEY_ASSIGN_OR_RETURN(Outbox outbox, Outbox::Open(flags.state, hello));
  const std::optional<Pose2>& start = outbox.hello().start;
  if (flags.start && (!start || start->AsVector() != flags.start->AsVector())) {
    PrintWarning("--start is ignored, since the robot is taken to be where " + flags.state.string() +
                 " says that it last was; if it has been moved, stop it and empty that folder");
  }
  agent.set_start(start);
  agent.set_last_view(outbox.last_view());
  Uplink uplink(std::move(outbox), *flags.server, flags.state, tls);
  const std::shared_ptr<void> followed = metrics.Follow(uplink);
  COVEY_RETURN_IF_ERROR(drive(Stepper(agent, uplink)));
  uplink.AwaitDelivery(kLastDelivery);
  return absl::OkStatus();
}

absl::Status DriveAndRecord(const AgentFlags& flags, Stepper stepper, DriveLoop drive) {
  if (flags.record.empty()) return drive(std::move(stepper));
  COVEY_ASSIGN_OR_RETURN(const std::unique_ptr<FrameRecorder> recorder, FrameRecorder::Create(flags.record));
  stepper.set_recorder(recorder.get());
  COVEY_RETURN_IF_ERROR(drive(std::move(stepper)));
  return recorder->Close();
}

absl::Status CheckDriverFlags(const AgentFlags& flags) {
  const char* const fault =
      flags.uses_ros2() && !kHasRos2 ? "this covey-agent was built without ROS 2; build it with -DCOVEY_ROS2=ON"
      : flags.check && flags.driver == "grpc" ? "--check is for --driver ros2"
      : flags.uses_ros2() && flags.listen     ? "--listen is for a driver that dials the agent, and not for ROS 2"
      : !flags.uses_ros2() && flags.ros2 != Ros2Options{} ? "the flags for topics and frames need --driver ros2"
      : flags.json && !flags.check                        ? "--json is for --check"
      : flags.metrics && flags.check                      ? "--metrics is not for --check"
      : flags.robot.empty() && !flags.check               ? "--robot is required; see `covey-agent --help`"
                                                          : nullptr;
  return fault == nullptr ? absl::OkStatus() : absl::InvalidArgumentError(fault);
}

absl::Status CheckFleetFlags(const AgentFlags& flags) {
  if (flags.wall != WallTask{}) {
    return absl::InvalidArgumentError("--wall-distance and --seed are for --follow-wall; give that too");
  }
  const char* const missing = flags.name.empty()    ? "--name"
                              : !flags.server       ? "--server"
                              : flags.state.empty() ? "--state"
                                                    : nullptr;
  if (missing == nullptr) return absl::OkStatus();
  return absl::InvalidArgumentError(std::string(missing) + " is required; see `covey-agent --help`");
}

absl::Status CheckMetricsFlags(const AgentFlags& flags) {
  if (!flags.metrics || flags.insecure || flags.insecure_metrics || IsLoopback(*flags.metrics)) return absl::OkStatus();
  return absl::InvalidArgumentError("--metrics " + flags.metrics->ToString() +
                                    " is beyond loopback, where anyone could read it, since it has no TLS; "
                                    "accept that with --insecure-metrics");
}

absl::StatusOr<Tls> OpenTls(const AgentFlags& flags) {
  if ((flags.tls.empty() || flags.plain_driver) && !flags.insecure && !IsLoopback(flags.port())) {
    return absl::InvalidArgumentError(
        "--listen " + flags.port().ToString() + " is beyond loopback, where anyone could pose as the robot; " +
        (flags.plain_driver ? "leave out --plain-driver" : "give --tls DIR") + ", or accept that with --insecure");
  }
  COVEY_ASSIGN_OR_RETURN(Tls tls, Credentials::OpenAs(Role::kRobot, flags.tls));
  if (!tls || flags.name.empty() || tls->files()->own.holder.name == flags.name) return tls;
  return absl::InvalidArgumentError(flags.tls.string() + ": holds the certificate of " +
                                    tls->files()->own.holder.ToString() + ", but --name is " + flags.name);
}

absl::Status RunAgent(const AgentFlags& flags) {
  const bool is_alone = !flags.wall_side.empty();
  COVEY_RETURN_IF_ERROR(CheckDriverFlags(flags));
  if (!is_alone && !flags.check) COVEY_RETURN_IF_ERROR(CheckFleetFlags(flags));
  const StopSignal stop;
  COVEY_ASSIGN_OR_RETURN(const AgentOptions options, LoadOptions<AgentOptions>("agent", flags.config));
  COVEY_ASSIGN_OR_RETURN(const RobotProfile profile,
                         flags.robot.empty() ? RobotProfile{} : LoadRobotProfile(flags.robot));
  if (!flags.uses_ros2()) COVEY_RETURN_IF_ERROR(CheckCanListen(flags.port()));
  COVEY_ASSIGN_OR_RETURN(const Tls tls, OpenTls(flags));
  COVEY_RETURN_IF_ERROR(CheckMetricsFlags(flags));
  Monitoring monitoring{.metrics = AgentMetrics(flags.name)};
  if (flags.metrics) COVEY_RETURN_IF_ERROR(monitoring.Serve(*flags.metrics));

  const auto run = [&](const RobotProfile& robot, DriveLoop loop) {
    Agent agent(options, robot);
    const auto drive = [&](Stepper stepper) {
      if (flags.metrics) stepper.set_metrics(&monitoring.metrics);
      return DriveAndRecord(flags, std::move(stepper), loop);
    };
    return is_alone ? RunAlone(flags, agent, robot, drive)
                    : RunInFleet(flags, tls, agent, robot, monitoring.metrics, drive);
  };
  if constexpr (kHasRos2) {
    if (flags.check) return CheckRos2Robot(flags.ros2, profile, flags.json, stop.token());
    if (flags.uses_ros2()) {
      monitoring.Announce();
      return DriveRos2Robot(flags.ros2, profile, stop.token(), run);
    }
  }
  return run(profile, [&](Stepper stepper) {
    return ServeRobot(flags, tls, MakeRobotService(std::move(stepper), profile), monitoring, stop);
  });
}

void DeclareFlags(Command command, AgentFlags& flags) {
  const auto parse_name = [&flags](std::string_view name) {
    flags.name = name;
    return CheckRobotName(name);
  };
  command.AddParsed("--name", "NAME", false, parse_name, "What the fleet calls this robot.");
  const Flag server = command.Add("--server", "HOST:PORT", flags.server, "The site's covey-server.");
  command.Add("--robot", "PROFILE", flags.robot,
              "A profile's YAML file, or the name of a built-in one. Required, except by --check.");
  command.Add("--state", "DIR", flags.state, "Where to keep the outbox, the saved map and the last pose.");
  command.Add("--start", "X,Y,YAW", flags.start, "Where the robot is in the map. Applies only while --state is empty.");
  command.Add("--driver", "grpc|ros2", flags.driver, "How the robot is reached. Default grpc: it dials --listen.")
      .OneOf({"grpc", "ros2"});
  command.Add("--listen", "HOST:PORT", flags.listen,
              "Where the robot's driver dials; port 0 is any free one. Default " + flags.port().ToString() + ".");
  command.Add("--metrics", "HOST:PORT", flags.metrics, "Serve /metrics and /healthz over HTTP here.");
  command.Add("--tls", "DIR", flags.tls, "The robot's folder from `covey pki issue`, for the server and the driver.");
  command.AddSwitch("--plain-driver", flags.plain_driver, "With --tls: take a driver that has no TLS.");
  command.AddSwitch("--insecure", flags.insecure, "Allow --listen and --metrics beyond loopback without TLS.");
  command.AddSwitch("--insecure-metrics", flags.insecure_metrics, "Allow only --metrics beyond loopback without TLS.");
  command
      .Add("--follow-wall", "left|right", flags.wall_side,
           "Follow the wall on that side, with no --server, --name or --state.")
      .OneOf({"left", "right"})
      .Excludes(server);
  command.Add("--wall-distance", "METRES", flags.wall.distance_m, "From the wall to the side of the body. Default 0.5.")
      .Range(kMinWallDistanceM, kMaxWallDistanceM);
  command.Add("--seed", "N", flags.wall.seed, "For the wall follower's choice to go straight on. Default 1.");
  command.Add("--record", "FILE.mcap", flags.record, "Save what the robot senses as a ROS 2 bag, for `covey slam`.");
  command.AddSwitch("--check", flags.check, "Listen to ROS 2 for five seconds, move nothing, and say what is there.");
  command.AddSwitch("--json", flags.json, "With --check: print it as JSON.");
  flags.ros2.AddFlags(command);
  command.AddConfig(flags.config);
  command.OnRun([&flags] { return RunAgent(flags); });
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  covey::AgentFlags flags;
  covey::CommandLine line(
      "covey-agent", "Maps, plans and drives for one robot, and keeps it in touch with the server.",
      "covey-agent --name robot1 --server 127.0.0.1:7400 --robot turtlebot --state robot1 --start=0,0,0");
  covey::DeclareFlags(line.root(), flags);
  return line.Run(argc, argv);
}
