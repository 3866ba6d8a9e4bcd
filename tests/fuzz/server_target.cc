#include <google/protobuf/text_format.h>

#include <array>

#include "tests/fuzz/fuzzed_server.h"
#include "tests/fuzz/harness.h"
#include "tests/fuzz/message_targets.h"
#include "tests/fuzz/rehearsal.h"
#include "tests/fuzz/script.h"

namespace covey {
namespace {

// The kinds of line are a request on each of two links, and then these.
template <typename... Requests>
struct OperatorCalls {
  static ScriptKinds Kinds() {
    const v1::LinkRequest* link = &v1::LinkRequest::default_instance();
    static const auto kinds =
        std::to_array<const google::protobuf::Message*>({link, link, &Requests::default_instance()...});
    return kinds;
  }

  static absl::Status Answer(const google::protobuf::Message& message, FuzzedServer& server) {
    absl::Status status;
    const auto answer = [&](const auto* request) {
      if (request != nullptr) status = server.Answer(*request);
    };
    (answer(dynamic_cast<const Requests*>(&message)), ...);
    return status;
  }
};

using FuzzedCalls =
    OperatorCalls<v1::SubmitMissionRequest, v1::CancelMissionRequest, v1::PauseMissionRequest, v1::ResumeMissionRequest,
                  v1::StopRobotsRequest, v1::ConfigureRobotRequest, v1::DriveRobotRequest, v1::ExportMapRequest,
                  v1::SaveMapRequest, v1::ImportMapRequest, v1::UseMapRequest, v1::EditMapNotesRequest>;

// `text` is more of the request, in protobuf's text form.
template <typename Request>
ScriptLine CallLine(const std::string& text, Request request = {}) {
  Promise(google::protobuf::TextFormat::MergeFromString(text, &request), text);
  const ScriptKinds kinds = FuzzedCalls::Kinds();
  const size_t kind = std::ranges::find(kinds, &Request::default_instance()) - kinds.begin();
  return {kind, request.SerializeAsString()};
}

std::string ServerSeed(const RehearsalPlan& plan) {
  const Rehearsal rehearsal = Rehearse(plan);
  std::vector<ScriptLine> lines = {
      CallLine("", rehearsal.import),
      CallLine<v1::EditMapNotesRequest>("map: 'lab' edit {place {name: 'dock' position {x: 3 y: 3}}}"),
      CallLine<v1::EditMapNotesRequest>(
          "map: 'lab' edit {zone {name: 'bay' outline {corners {x: 6} corners {x: 7} corners {x: 7 y: 1}}}}"),
      CallLine("", rehearsal.submit)};
  for (int step = 0; step < plan.steps; ++step) {
    for (size_t robot = 0; robot < plan.robots; ++robot) {
      lines.push_back({robot, rehearsal.robots[robot].requests[step].SerializeAsString()});
    }
  }
  lines.insert(lines.end() - 3,
               {CallLine<v1::PauseMissionRequest>("id: 1"), CallLine<v1::ResumeMissionRequest>("id: 1"),
                CallLine<v1::DriveRobotRequest>("robot: 'robot1' velocity {vx: 0.1}"),
                CallLine<v1::ConfigureRobotRequest>("robot: 'robot1' settings: 'a=1'"),
                CallLine<v1::StopRobotsRequest>("robots: 'robot1'")});
  lines.insert(lines.end(), {CallLine<v1::CancelMissionRequest>("id: 1"), CallLine<v1::SaveMapRequest>("name: 'lab'"),
                             CallLine<v1::ExportMapRequest>(""), CallLine<v1::UseMapRequest>("map {name: 'lab'}")});
  return WriteScript(lines);
}

}  // namespace

absl::Status FuzzServer(std::string_view input) {
  FuzzedServer server;
  absl::Status status;
  for (const ScriptLine& line : ReadScript(input, FuzzedCalls::Kinds())) {
    const std::unique_ptr<google::protobuf::Message> message = MessageOf(line, FuzzedCalls::Kinds());
    if (!message) continue;
    const auto* request = dynamic_cast<const v1::LinkRequest*>(message.get());
    status.Update(request != nullptr ? server.Hear(line.kind, *request) : FuzzedCalls::Answer(*message, server));
    server.Advance();
  }
  return status;
}

std::vector<std::string> ServerSeeds() {
  return {ServerSeed({.robots = 2}), ServerSeed({.robots = 2, .task = Task::kGoto}),
          ServerSeed({.task = Task::kPatrol, .in_saved_map = true}), ServerSeed({.profile = 1, .in_saved_map = true}),
          ServerSeed({.task = Task::kFollowWall})};
}

std::string MutateServerScript(std::string_view input, std::mt19937& random) {
  return MutateScript(input, FuzzedCalls::Kinds(), random);
}

}  // namespace covey
