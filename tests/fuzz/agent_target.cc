#include <array>
#include <cmath>

#include "agent/agent.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/rpc/robot_messages.h"
#include "shared/status/status.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/message_targets.h"
#include "tests/fuzz/rehearsal.h"
#include "tests/fuzz/script.h"

namespace covey {
namespace {

// A response, and then a frame for each profile. A script's first frame says which robot it is.
ScriptKinds AgentKinds() {
  const v1::DriveRequest* frame = &v1::DriveRequest::default_instance();
  static const auto kinds =
      std::to_array<const google::protobuf::Message*>({&v1::LinkResponse::default_instance(), frame, frame, frame});
  return kinds;
}

// What covey-agent does round its engine.
class FuzzedAgent {
 public:
  explicit FuzzedAgent(const RobotProfile& profile) : profile_(profile), agent_({}, profile) {
    agent_.set_start(Pose2(2, 1.5, 0));
  }

  absl::Status Hear(const v1::LinkResponse& response) {
    COVEY_ASSIGN_OR_RETURN(const ServerNews news, FromProto(response));
    if (news.map) map_ = news.map->map;
    if (news.directive) inbox_ = news.directive;
    if (news.directive) inbox_->map = map_;
    return absl::OkStatus();
  }

  absl::Status Drive(const v1::DriveRequest& request) {
    COVEY_ASSIGN_OR_RETURN(const SensorFrame frame, FromProto(request.frame(), profile_.lidars, profile_.cameras));
    const AgentOutput output = agent_.Step(frame, std::exchange(inbox_, std::nullopt));
    const Twist2& velocity = output.command.velocity;
    Promise(std::hypot(velocity.vx, velocity.vy) <= profile_.drive.max_speed_mps * 1.001 &&
                std::abs(velocity.wz) <= profile_.drive.max_turn_rate_rps * 1.001,
            "a command is within the robot's limits");
    Promise(!frame.emergency_stop || (velocity.vx == 0 && velocity.vy == 0 && velocity.wz == 0),
            "an emergency stop stops the robot");
    return absl::OkStatus();
  }

 private:
  const RobotProfile& profile_;
  Agent agent_;
  std::optional<Directive> inbox_;
  std::shared_ptr<const LibraryMap> map_;
};

}  // namespace

absl::Status FuzzAgent(std::string_view input) {
  const std::vector<ScriptLine> lines = ReadScript(input, AgentKinds());
  const auto first_frame = std::ranges::find_if(lines, [](const ScriptLine& line) { return line.kind > 0; });
  FuzzedAgent agent(FuzzProfiles().at(first_frame == lines.end() ? 0 : first_frame->kind - 1));
  absl::Status status;
  for (const ScriptLine& line : lines) {
    const std::unique_ptr<google::protobuf::Message> message = MessageOf(line, AgentKinds());
    if (!message) continue;
    status.Update(line.kind == 0 ? agent.Hear(static_cast<const v1::LinkResponse&>(*message))
                                 : agent.Drive(static_cast<const v1::DriveRequest&>(*message)));
  }
  return status;
}

std::vector<std::string> AgentSeeds() {
  const std::vector<std::pair<RehearsalPlan, std::string>> runs = {
      {{.robots = 2, .steps = 6}, "dwa"},
      {{.task = Task::kGoto, .steps = 6}, "teb"},
      {{.task = Task::kFollowWall, .steps = 6}, "dwa"},
      {{.task = Task::kGoto, .in_saved_map = true, .steps = 6}, "vfh"},
      {{.profile = 1, .task = Task::kGoto, .steps = 6}, "dwa"},
      {{.profile = 2, .task = Task::kGoto, .steps = 6}, "dwa"}};
  std::vector<std::string> seeds;
  for (const auto& [plan, planner] : runs) {
    Rehearsal::Robot robot = Rehearse(plan).robots.front();
    std::vector<ScriptLine> lines;
    for (int step = 0; step < plan.steps; ++step) {
      if (v1::LinkResponse& response = robot.responses[step]; response.has_directive()) {
        v1::Orders& orders = *response.mutable_directive()->mutable_orders();
        orders.set_revision(1);
        orders.add_settings("agent.navigation.planner=" + planner);
        lines.push_back({0, response.SerializeAsString()});
      }
      lines.push_back({1 + plan.profile, robot.frames[step].SerializeAsString()});
    }
    seeds.push_back(WriteScript(lines));
  }
  return seeds;
}

std::string MutateAgentScript(std::string_view input, std::mt19937& random) {
  return MutateScript(input, AgentKinds(), random);
}

}  // namespace covey
