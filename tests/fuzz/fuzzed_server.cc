#include "tests/fuzz/fuzzed_server.h"

#include "server/store/graph_encoding.h"
#include "shared/rpc/encoding.h"
#include "shared/rpc/fields.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/rpc/library_messages.h"
#include "shared/rpc/map_messages.h"
#include "shared/rpc/operator_messages.h"
#include "shared/rpc/robot_name.h"
#include "shared/status/status.h"
#include "tests/fuzz/harness.h"
#include "tests/support/results.h"

namespace covey {
namespace {

void PromiseReadable(const absl::Status& status) {
  Promise(status.ok(), "what the server stores can be read again, but: " + ErrorOf(status));
}

}  // namespace

absl::Status FuzzedServer::Hear(size_t link, const v1::LinkRequest& request) {
  if (request.has_hello()) {
    Close(link);
    COVEY_RETURN_IF_ERROR(Open(link, request));
  }
  if (!links_.contains(link)) return absl::InvalidArgumentError("the link has had no hello");
  const absl::Status status = Deliver(links_.at(link), request);
  if (!status.ok()) Close(link);
  return status;
}

absl::Status FuzzedServer::Open(size_t link, const v1::LinkRequest& request) {
  COVEY_ASSIGN_OR_RETURN(const Hello hello, FromProto(request.hello()));
  COVEY_ASSIGN_OR_RETURN(const Orders held, FromProto(request.held_orders()));
  std::vector<Hello> boots;
  for (const v1::Hello& proto : request.earlier_boots()) {
    COVEY_ASSIGN_OR_RETURN(boots.emplace_back(), FromProto(proto));
    if (boots.back().robot != hello.robot || boots.back().boot >= hello.boot) {
      return absl::InvalidArgumentError("an earlier boot is not one");
    }
  }
  COVEY_RETURN_IF_ERROR(coordinator_.Connect(hello, boots));
  coordinator_.orders().Adopt(hello.robot, held);
  boots.push_back(hello);
  links_[link].robot = hello.robot;
  for (const Hello& boot : boots) links_[link].boots[boot.boot] = coordinator_.AddTrack(boot);
  return absl::OkStatus();
}

absl::Status FuzzedServer::Deliver(const Link& link, const v1::LinkRequest& request) {
  for (const v1::BootKeyframe& entry : request.keyframes()) {
    if (!link.boots.contains(entry.boot())) return absl::InvalidArgumentError("the boot has had no hello");
    const TrackId track = link.boots.at(entry.boot());
    const absl::StatusOr<Keyframe> keyframe = FromProto(entry.keyframe());
    const absl::Status added = keyframe.ok() ? coordinator_.mapper().AddKeyframe(track, *keyframe) : keyframe.status();
    if (!added.ok()) coordinator_.NoteRefusal(link.robot, track, std::string(added.message()));
  }
  if (!request.has_status()) return absl::OkStatus();
  COVEY_ASSIGN_OR_RETURN(const RobotStatus status, FromProto(request.status()));
  return coordinator_.Receive(link.robot, status);
}

void FuzzedServer::Close(size_t link) {
  if (const auto open = links_.extract(link)) coordinator_.Disconnect(open.mapped().robot);
}

absl::Status FuzzedServer::Answer(const v1::SubmitMissionRequest& request) {
  COVEY_ASSIGN_OR_RETURN(const MissionSpec spec, FromProto(request.spec()));
  return coordinator_.Submit(spec).status();
}

absl::Status FuzzedServer::Answer(const v1::StopRobotsRequest& request) {
  FieldReader read("request");
  COVEY_ASSIGN_OR_RETURN(const auto robots, read.Finish(read.RobotNames("robots", request.robots())));
  // One kind of line does for both calls.
  OrderBook& book = coordinator_.orders();
  return request.all() ? book.SetStopped(book.Names(), false) : book.SetStopped(robots, true);
}

absl::Status FuzzedServer::Answer(const v1::ConfigureRobotRequest& request) {
  FieldReader read("request");
  COVEY_ASSIGN_OR_RETURN(const auto settings, read.Finish(read.Settings("settings", request.settings())));
  OrderBook& book = coordinator_.orders();
  return settings.empty() ? book.ClearOctree(request.robot()) : book.Configure(request.robot(), settings);
}

absl::Status FuzzedServer::Answer(const v1::DriveRobotRequest& request) {
  FieldReader read("request");
  COVEY_ASSIGN_OR_RETURN(const Twist2 velocity, read.Finish(read.Twist("velocity", request.velocity())));
  return coordinator_.Drive(request.robot(), velocity);
}

absl::Status FuzzedServer::Answer(const v1::ExportMapRequest& /*request*/) {
  Mapper& mapper = coordinator_.mapper();
  for (const MapId id : mapper.MapIds()) {
    v1::ExportMapResponse response;
    ToProto(mapper.Describe(id), *response.mutable_info());
    ToProto(mapper.Snapshot(id)->grid, *response.mutable_grid());
    ToProto(mapper.TrajectoriesIn(id), *response.mutable_trajectories());
    ToProto(mapper.GraphOf(id), *response.mutable_graph());
  }
  v1::RobotInfo info;
  for (const RobotInfo& robot : coordinator_.Robots()) ToProto(robot, info);
  PromiseReadable(DecodeGraph(Encode(mapper.State())).status());
  return absl::OkStatus();
}

absl::Status FuzzedServer::Answer(const v1::SaveMapRequest& request) {
  if (!request.name().empty()) COVEY_RETURN_IF_ERROR(CheckRobotName(request.name()));
  return coordinator_.SaveMap(request.name(), request.use()).status();
}

absl::Status FuzzedServer::Answer(const v1::ImportMapRequest& request) {
  COVEY_RETURN_IF_ERROR(CheckRobotName(request.name()));
  COVEY_ASSIGN_OR_RETURN(FloorPlan plan, FromProto(request.plan()));
  return coordinator_.ImportMap(request.name(), std::move(plan), request.use()).status();
}

absl::Status FuzzedServer::Answer(const v1::UseMapRequest& request) {
  if (!request.has_map() || versions_.empty()) return coordinator_.UseMap({}, nullptr);
  COVEY_ASSIGN_OR_RETURN(const MapName name, FromProto(request.map()));
  const SavedVersion& chosen = versions_[name.version % versions_.size()];
  return coordinator_.UseMap(chosen.about, chosen.plan);
}

absl::Status FuzzedServer::Answer(const v1::EditMapNotesRequest& request) {
  COVEY_ASSIGN_OR_RETURN(const NotesEdit edit, FromProto(request.edit()));
  COVEY_ASSIGN_OR_RETURN(const MapNotes notes, coordinator_.EditNotes(request.map(), edit));
  PromiseReadable(DecodeMapNotes(Encode(notes)).status());
  return absl::OkStatus();
}

void FuzzedServer::Advance() {
  constexpr int kMostRounds = 1000;
  for (int round = 0;; ++round) {
    Promise(round < kMostRounds, "jobs come to an end");
    const CoordinatorOutput output = coordinator_.Step();
    for (const Mission& mission : output.changed_missions) PromiseReadable(DecodeMission(Encode(mission)).status());
    for (const RobotOrders& orders : output.changed_orders)
      PromiseReadable(DecodeOrders(Encode(orders.given)).status());
    for (const SavedVersion& saved : output.library.versions) {
      PromiseReadable(DecodeFloorPlan(Encode(*saved.plan)).status());
      PromiseReadable(DecodeMapGraph(Encode(saved.graph)).status());
      versions_.push_back(saved);
    }
    if (output.jobs.empty()) return;
    for (const Job& job : output.jobs) job.run()();
  }
}

}  // namespace covey
