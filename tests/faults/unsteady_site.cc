#include "tests/faults/unsteady_site.h"

#include <absl/strings/str_cat.h>
#include <sqlite3.h>

#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kGiveUpAfterS = 10;    // A stalled link may be given up from then on...
constexpr double kGiveUpChance = 0.03;  // ...by each end, in each step.

using Keyframes = std::vector<std::pair<Ledger::key_type, std::string>>;

// With SQL of its own, so that it shares no mistake with the store.
absl::StatusOr<Keyframes> ReadStoredKeyframes(const std::filesystem::path& file) {
  sqlite3* opened = nullptr;
  sqlite3_open_v2(file.c_str(), &opened, SQLITE_OPEN_READONLY, nullptr);
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> database(opened, sqlite3_close);
  sqlite3_stmt* prepared = nullptr;
  sqlite3_prepare_v2(opened, "SELECT robot, boot, sequence, keyframe FROM keyframes JOIN tracks ON track = tracks.id",
                     -1, &prepared, nullptr);
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(prepared, sqlite3_finalize);
  if (prepared == nullptr) return absl::InternalError(sqlite3_errmsg(opened));
  Keyframes keyframes;
  for (const Row row(prepared); sqlite3_step(prepared) == SQLITE_ROW;) {
    keyframes.emplace_back(Ledger::key_type{row.Bytes(0), row.Integer(1), row.Integer(2)}, row.Bytes(3));
  }
  std::ranges::sort(keyframes);
  return keyframes;
}

}  // namespace

absl::StatusOr<std::unique_ptr<UnsteadySite>> UnsteadySite::Open(const World& world,
                                                                 const std::vector<RobotSetup>& robots, uint64_t seed,
                                                                 const CoordinatorOptions& options) {
  COVEY_ASSIGN_OR_RETURN(Simulator simulator, Simulator::Create(world, robots, {}, seed));
  auto site = std::make_unique<UnsteadySite>(std::move(simulator), robots, seed, options);
  COVEY_RETURN_IF_ERROR(site->Step());
  return site;
}

UnsteadySite::UnsteadySite(Simulator simulator, const std::vector<RobotSetup>& robots, uint64_t seed,
                           const CoordinatorOptions& options)
    : weather_(seed), simulator_(std::move(simulator)), options_(options) {
  for (const RobotSetup& setup : robots) robots_.push_back({.setup = setup});
}

absl::Status UnsteadySite::Step() {
  weather_.now_s = simulator_.time_s();
  if (!server_ && weather_.now_s >= server_dead_until_s_) {
    COVEY_ASSIGN_OR_RETURN(server_, ServerProcess::Start(folder_ / "site.db", options_, weather_));
  }
  std::vector<DriveCommand> commands;
  for (size_t index = 0; index < robots_.size(); ++index) {
    COVEY_ASSIGN_OR_RETURN(commands.emplace_back(), StepRobot(index));
  }
  if (server_) {
    COVEY_RETURN_IF_ERROR(server_->Step());
    std::ranges::move(server_->TakeEvents(), std::back_inserter(events_));
  }
  simulator_.Step(commands);
  return absl::OkStatus();
}

absl::StatusOr<DriveCommand> UnsteadySite::StepRobot(size_t index) {
  Robot& robot = robots_[index];
  AgeConnections(robot);
  if (weather_.now_s < robot.dead_until_s) return DriveCommand{};
  if (!robot.process) {
    const Hello hello{SimulatedRobotName(index), 1, CapabilitiesOf(robot.setup.profile), robot.setup.world_from_start};
    COVEY_ASSIGN_OR_RETURN(Outbox outbox, Outbox::Open(folder_ / hello.robot, hello));
    robot.process = std::make_unique<RobotProcess>(std::move(outbox), robot.setup.profile, weather_, written_);
  }
  if (server_ && weather_.now_s >= robot.cut_off_until_s) {
    COVEY_ASSIGN_OR_RETURN(const std::shared_ptr<Connection> connection, robot.process->Dial());
    if (connection) server_->Accept(robot.connections.emplace_back(connection));
  }
  return robot.process->Step(simulator_.Sense(index));
}

void UnsteadySite::AgeConnections(Robot& robot) {
  std::erase_if(robot.connections, [](const auto& connection) { return connection.use_count() == 1; });
  for (const std::shared_ptr<Connection>& connection : robot.connections) {
    connection->stalled = weather_.now_s < robot.cut_off_until_s;
    connection->stalled_s = connection->stalled ? connection->stalled_s + Simulator::kStepS : 0;
    if (connection->stalled_s < kGiveUpAfterS) continue;
    connection->agent_closed |= weather_.Chance(kGiveUpChance);
    connection->server_closed |= weather_.Chance(kGiveUpChance);
  }
}

void UnsteadySite::KillServer(double seconds) {
  server_.reset();
  server_dead_until_s_ = weather_.now_s + seconds;
}

void UnsteadySite::KillAgent(size_t robot, double seconds) {
  BreakLink(robot);
  robots_[robot].process.reset();
  robots_[robot].dead_until_s = weather_.now_s + seconds;
}

void UnsteadySite::CutOff(size_t robot, double seconds) { robots_[robot].cut_off_until_s = weather_.now_s + seconds; }

void UnsteadySite::BreakLink(size_t robot) {
  for (const std::shared_ptr<Connection>& connection : robots_[robot].connections) connection->agent_closed = true;
}

absl::StatusOr<bool> UnsteadySite::IsAtRest() {
  for (const Robot& robot : robots_) {
    if (!robot.process) return false;
    COVEY_ASSIGN_OR_RETURN(const bool has_delivered, robot.process->HasDeliveredAll());
    if (!has_delivered) return false;
  }
  return server_ != nullptr;
}

absl::Status UnsteadySite::Audit() {
  COVEY_ASSIGN_OR_RETURN(const Keyframes stored, ReadStoredKeyframes(folder_ / "site.db"));
  if (stored == Keyframes(written_.begin(), written_.end())) return absl::OkStatus();
  return absl::DataLossError(
      absl::StrCat("the ", stored.size(), " keyframes stored are not the ", written_.size(), " that were written"));
}

}  // namespace covey
