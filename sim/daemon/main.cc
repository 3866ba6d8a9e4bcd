// covey-sim: the `Simulator` engine, standing where the robots would.
#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>

#include <filesystem>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

#include "shared/config/command_line.h"
#include "shared/config/fleet_profiles.h"
#include "shared/config/terminal.h"
#include "shared/formats/files.h"
#include "shared/formats/map_folder.h"
#include "shared/formats/words.h"
#include "shared/process/stop_signal.h"
#include "shared/status/status.h"
#include "sim/daemon/lock_step.h"

namespace covey {
namespace {

struct SimFlags {
  std::string world;
  std::vector<std::string> profiles;
  std::vector<Address> agents;
  std::vector<Pose2> starts;
  std::optional<double> speed = 1;
  uint64_t seed = 1;
  std::filesystem::path out;
  ConfigSources config;
  std::vector<std::filesystem::path> tls;
};

absl::Status ParseAgent(std::string_view text, SimFlags& flags) {
  const size_t at = text.find('@');
  Address agent;
  if (at == std::string_view::npos || !ParseArgument(text.substr(0, at), agent).ok() ||
      !ParseArgument(text.substr(at + 1), flags.starts).ok()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "is ", Quoted(text), "; write HOST:PORT@X,Y,YAW, such as 127.0.0.1:", kDefaultAgentPort, "@1,2,0"));
  }
  for (const Address& other : flags.agents) {
    if (other.ToString() != agent.ToString()) continue;
    return absl::InvalidArgumentError("names " + agent.ToString() + " twice; start one agent for each robot");
  }
  flags.agents.push_back(agent);
  return absl::OkStatus();
}

absl::Status ParseSpeed(std::string_view text, std::optional<double>& speed) {
  speed.reset();
  if (text == "max") return absl::OkStatus();
  COVEY_ASSIGN_OR_RETURN(speed, ParseNumber(text, 0.001, 1e6));
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Tls>> OpenDrivers(const SimFlags& flags) {
  if (!flags.tls.empty() && flags.tls.size() != flags.agents.size()) {
    return absl::InvalidArgumentError("give one --tls for each --agent, in the same order");
  }
  std::vector<Tls> drivers;
  for (const std::filesystem::path& folder : flags.tls) {
    COVEY_ASSIGN_OR_RETURN(drivers.emplace_back(), Credentials::OpenAs(Role::kDriver, folder));
  }
  return drivers;
}

absl::Status RunSim(const SimFlags& flags) {
  const StopSignal stop;
  COVEY_ASSIGN_OR_RETURN(const std::vector<Tls> drivers, OpenDrivers(flags));
  COVEY_ASSIGN_OR_RETURN(const SimulatorOptions options, LoadOptions<SimulatorOptions>("sim", flags.config));
  COVEY_ASSIGN_OR_RETURN(const std::vector<RobotProfile> profiles,
                         LoadFleetProfiles(flags.profiles, flags.starts.size()));
  COVEY_ASSIGN_OR_RETURN(const World world, LoadWorld(flags.world));
  for (const std::string& warning : world.warnings) PrintWarning(warning);
  std::vector<RobotSetup> robots;
  for (size_t i = 0; i < profiles.size(); ++i) robots.push_back({profiles[i], flags.starts[i]});
  COVEY_ASSIGN_OR_RETURN(Simulator simulator, Simulator::Create(world, robots, options, flags.seed));
  if (!flags.out.empty()) COVEY_RETURN_IF_ERROR(MakeFolder(flags.out));

  RunInLockStep(simulator, flags.agents, flags.speed, stop.token(), drivers);

  if (!flags.out.empty()) COVEY_RETURN_IF_ERROR(WriteTrajectories(flags.out / "truth", simulator.Truth()));
  std::cout << absl::StrFormat("{\"sim_time_s\": %.1f, \"collisions\": %d}\n", simulator.time_s(),
                               simulator.collisions());
  return absl::OkStatus();
}

void DeclareFlags(Command command, SimFlags& flags) {
  const auto parse_agent = [&flags](std::string_view text) { return ParseAgent(text, flags); };
  const auto parse_speed = [&flags](std::string_view text) { return ParseSpeed(text, flags.speed); };
  command.Add("--world", "WORLD.yaml", flags.world, "A world, a map, or the name of a built-in world.").Required();
  command
      .Add("--robot", "PROFILE", flags.profiles,
           "A profile's file or built-in name: once for all, or once for each agent.")
      .Required();
  command.AddParsed("--agent", "HOST:PORT@X,Y,YAW", true, parse_agent, "One robot's agent and start. Give one a robot.")
      .Required();
  command.AddParsed("--speed", "FACTOR", false, parse_speed,
                    "Times real time, or max: as fast as the agents and the server can go. Default 1.");
  command.Add("--seed", "N", flags.seed, "For the sensors' noise. Default 1.");
  command.Add("--out", "DIR", flags.out, "Where to write truth/robot1.tum and so on, at the end.");
  command.Add("--tls", "DIR", flags.tls, "A driver's folder from `covey pki issue`: one for each agent, in order.");
  command.AddConfig(flags.config);
  command.OnRun([&flags] { return RunSim(flags); });
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  covey::SimFlags flags;
  covey::CommandLine line("covey-sim", "Simulates robots for running agents, until it is told to stop.",
                          "covey-sim --world floor.yaml --robot turtlebot --agent 127.0.0.1:7410@0,0,0 --speed 5");
  covey::DeclareFlags(line.root(), flags);
  return line.Run(argc, argv);
}
