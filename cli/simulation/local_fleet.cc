#include "cli/simulation/local_fleet.h"

#include <absl/strings/str_cat.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <utility>

#include "cli/output/json.h"
#include "shared/config/arguments.h"
#include "shared/config/installation.h"
#include "shared/formats/files.h"
#include "shared/formats/tum.h"
#include "shared/status/status.h"

namespace covey {
namespace {

namespace fs = std::filesystem;

constexpr auto kStartPatience = std::chrono::seconds(60);
constexpr const char* kAnyPort = "--listen=127.0.0.1:0";
constexpr const char* kConfigFile = "config.yaml";

fs::path LogFolder(const SimulationPlan& plan) { return plan.database.parent_path() / "logs"; }

}  // namespace

absl::StatusOr<std::unique_ptr<LocalFleet>> LocalFleet::Create(const SimulationPlan& plan) {
  COVEY_RETURN_IF_ERROR(MakeFolder(LogFolder(plan)));
  std::string scratch = plan.database.parent_path() / ".fleet-XXXXXX";
  if (mkdtemp(scratch.data()) == nullptr) return FileError(scratch, "cannot be made", errno);
  auto fleet = std::make_unique<LocalFleet>(plan, scratch);
  COVEY_RETURN_IF_ERROR(WriteFile(fleet->scratch_ / kConfigFile, SettingsAsYaml(plan.settings)));
  return fleet;
}

LocalFleet::~LocalFleet() {
  simulator_ = {};
  agents_.clear();
  server_ = {};
  std::error_code ignored;
  fs::remove_all(scratch_, ignored);
}

absl::StatusOr<Address> LocalFleet::EnsureServer() {
  if (server_.process && !server_.process->Wait()) return server_address_;
  COVEY_ASSIGN_OR_RETURN(server_,
                         Launch("covey-server", server_.process ? "second-server" : "server",
                                {"--db=" + plan_.database.string(), absl::StrCat("--seed=", plan_.seed), kAnyPort}));
  COVEY_ASSIGN_OR_RETURN(server_address_, server_.AwaitAddress());
  return server_address_;
}

absl::Status LocalFleet::StartRobots() {
  const auto profile = [&](size_t robot) { return "--robot=" + plan_.ProfileSourceOf(robot); };
  for (size_t robot = 0; robot < plan_.starts.size(); ++robot) {
    const std::string name = SimulatedRobotName(robot);
    std::vector<std::string> arguments{"--name=" + name, "--server=" + server_address_.ToString(), profile(robot),
                                       "--state=" + (scratch_ / name).string(), kAnyPort};
    if (const std::optional<Pose2> start = plan_.HintFor(robot)) arguments.push_back("--start=" + FormatPose(*start));
    COVEY_ASSIGN_OR_RETURN(Daemon agent, Launch("covey-agent", name, std::move(arguments)));
    agents_.push_back(std::move(agent));
  }
  std::vector<std::string> arguments{"--world=" + plan_.world_source, "--speed=max",
                                     absl::StrCat("--seed=", plan_.seed), "--out=" + scratch_.string()};
  for (size_t robot = 0; robot < agents_.size(); ++robot) {
    COVEY_ASSIGN_OR_RETURN(const Address agent, agents_[robot].AwaitAddress());
    arguments.push_back(profile(robot));
    arguments.push_back(absl::StrCat("--agent=", agent.ToString(), "@", FormatPose(plan_.starts[robot])));
  }
  COVEY_ASSIGN_OR_RETURN(simulator_, Launch("covey-sim", "simulator", std::move(arguments)));
  return absl::OkStatus();
}

absl::Status LocalFleet::CheckRunning() {
  if (server_.process->Wait()) return server_.Fault();
  for (const Daemon& agent : agents_) {
    if (agent.process->Wait()) return agent.Fault();
  }
  return simulator_.process->Wait() ? simulator_.Fault() : absl::OkStatus();
}

absl::Status LocalFleet::StopRobots(SimulationOutcome& outcome) {
  absl::Status status = simulator_.Stop();
  if (status.ok() && simulator_.process) status = CollectTruth(outcome);
  for (const Daemon& agent : agents_) status.Update(agent.Stop());
  return status;
}

absl::Status LocalFleet::StopServer() { return server_.Stop(); }

absl::Status LocalFleet::CollectTruth(SimulationOutcome& outcome) const {
  const std::optional<std::string> line = simulator_.process->ReadLine({});
  if (!line) return absl::OkStatus();  // It was stopped before it had begun.
  const Json result = Json::parse(*line, nullptr, /*allow_exceptions=*/false);
  if (!result.is_object()) return absl::InternalError("covey-sim's result is not JSON: " + *line);
  outcome.sim_time_s = result.value("sim_time_s", 0.0);
  outcome.collisions = result.value("collisions", 0);
  for (const Daemon& agent : agents_) {
    COVEY_ASSIGN_OR_RETURN(outcome.truth[agent.name], ReadTum(scratch_ / "truth" / (agent.name + ".tum")));
  }
  return absl::OkStatus();
}

absl::StatusOr<LocalFleet::Daemon> LocalFleet::Launch(const char* program, const std::string& name,
                                                      std::vector<std::string> arguments) const {
  COVEY_ASSIGN_OR_RETURN(const fs::path path, FindProgram(program));
  arguments.push_back("--config=" + (scratch_ / kConfigFile).string());
  Daemon daemon{.name = name};
  COVEY_ASSIGN_OR_RETURN(daemon.process,
                         ChildProcess::Start(path, std::move(arguments), LogFolder(plan_) / (name + ".log")));
  return daemon;
}

absl::StatusOr<Address> LocalFleet::Daemon::AwaitAddress() const {
  if (const std::optional<Address> address = AnnouncedAddress(process->ReadLine(kStartPatience).value_or(""))) {
    return *address;
  }
  process->Stop();
  return Fault();
}

absl::Status LocalFleet::Daemon::Stop() const {
  if (!process) return absl::OkStatus();
  // A program that has only just started does not yet catch the signal.
  constexpr int kEndedBySigterm = 128 + SIGTERM;
  const int exit_status = process->Stop();
  return exit_status == 0 || exit_status == kEndedBySigterm ? absl::OkStatus() : Fault();
}

absl::Status LocalFleet::Daemon::Fault() const {
  return absl::AbortedError(absl::StrCat("the ", name, " process ", process->Ending()));
}

}  // namespace covey
