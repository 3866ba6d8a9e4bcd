#include "cli/client/operator_client.h"

#include <grpcpp/channel.h>

#include <chrono>
#include <optional>
#include <utility>

#include "covey/v1/operator.grpc.pb.h"
#include "shared/rpc/fields.h"
#include "shared/rpc/library_messages.h"
#include "shared/rpc/map_messages.h"
#include "shared/rpc/operator_messages.h"
#include "shared/rpc/scene_messages.h"
#include "shared/rpc/transport.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using Stub = v1::OperatorService::Stub;

constexpr auto kCallTimeout = std::chrono::seconds(60);

template <typename Plain, typename Proto>
absl::StatusOr<std::vector<Plain>> FromProtos(const google::protobuf::RepeatedPtrField<Proto>& protos) {
  std::vector<Plain> all;
  for (const Proto& proto : protos) {
    COVEY_ASSIGN_OR_RETURN(all.emplace_back(), FromProto(proto));
  }
  return all;
}

template <typename Request, typename Id>
Request WithId(Id id) {
  Request request;
  request.set_id(id);
  return request;
}

template <typename Request>
Request WithRobot(const std::string& robot) {
  Request request;
  request.set_robot(robot);
  return request;
}

template <typename Request>
Request WithRobots(const std::vector<std::string>& robots) {
  Request request;
  request.set_all(robots.empty());
  for (const std::string& robot : robots) request.add_robots(robot);
  return request;
}

}  // namespace

struct OperatorClient::Connection {
  Address server;
  std::unique_ptr<Stub> stub;
  DialledPeer peer;

  absl::Status Explain(const grpc::Status& outcome) const {
    const absl::Status status = FromGrpc(outcome);
    if (absl::IsUnimplemented(status)) return NotThatProgram("covey-server", server);
    if (absl::IsUnavailable(status) || absl::IsCancelled(status) || absl::IsDeadlineExceeded(status)) {
      return absl::UnavailableError("covey-server at " + server.ToString() + " stopped answering");
    }
    return status;
  }

  template <typename Request, typename Response>
  absl::StatusOr<Response> Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                                const Request& request = {}) const {
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + kCallTimeout);
    Response response;
    const grpc::Status outcome = (*stub.*method)(&context, request, &response);
    if (outcome.ok()) return response;
    return context.GetServerTrailingMetadata().contains(kAnsweredTrailer) ? FromGrpc(outcome) : Explain(outcome);
  }
};

OperatorClient::OperatorClient(std::unique_ptr<Connection> connection) : connection_(std::move(connection)) {}
OperatorClient::OperatorClient(OperatorClient&& other) noexcept = default;
OperatorClient& OperatorClient::operator=(OperatorClient&& other) noexcept = default;
OperatorClient::~OperatorClient() = default;

absl::StatusOr<OperatorClient> OperatorClient::Connect(const Address& server, const Tls& tls) {
  COVEY_ASSIGN_OR_RETURN(const DialledPeer peer, DialPeer(Role::kServer, server, tls));
  return OperatorClient(std::make_unique<Connection>(server, v1::OperatorService::NewStub(peer.channel), peer));
}

absl::StatusOr<Mission> OperatorClient::Submit(const ExploreSpec& spec) const {
  v1::SubmitMissionRequest request;
  ToProto(spec, *request.mutable_spec());
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::SubmitMission, request));
  return FromProto(response.mission());
}

absl::StatusOr<Mission> OperatorClient::Cancel(MissionId id) const {
  COVEY_ASSIGN_OR_RETURN(const auto response,
                         connection_->Call(&Stub::CancelMission, WithId<v1::CancelMissionRequest>(id)));
  return FromProto(response.mission());
}

absl::StatusOr<Mission> OperatorClient::SetPaused(MissionId id, bool paused) const {
  if (paused) {
    COVEY_ASSIGN_OR_RETURN(const auto response,
                           connection_->Call(&Stub::PauseMission, WithId<v1::PauseMissionRequest>(id)));
    return FromProto(response.mission());
  }
  COVEY_ASSIGN_OR_RETURN(const auto response,
                         connection_->Call(&Stub::ResumeMission, WithId<v1::ResumeMissionRequest>(id)));
  return FromProto(response.mission());
}

absl::StatusOr<Mission> OperatorClient::FindMission(MissionId id) const {
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::GetMission, WithId<v1::GetMissionRequest>(id)));
  return FromProto(response.mission());
}

absl::StatusOr<std::vector<Mission>> OperatorClient::Missions() const {
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::ListMissions));
  return FromProtos<Mission>(response.missions());
}

absl::StatusOr<Mission> OperatorClient::Watch(MissionId id, const std::function<void(const Mission&)>& on_progress,
                                              const std::stop_token& stop) const {
  grpc::ClientContext context;
  const std::stop_callback on_stop(stop, [&] { context.TryCancel(); });
  const auto watch = connection_->peer.Watch([&] { context.TryCancel(); });
  const auto reader = connection_->stub->WatchMission(&context, WithId<v1::WatchMissionRequest>(id));
  for (v1::WatchMissionResponse response; reader->Read(&response);) {
    COVEY_ASSIGN_OR_RETURN(Mission mission, FromProto(response.mission()));
    if (HasEnded(mission.state)) return mission;
    on_progress(mission);
  }
  const grpc::Status ending = reader->Finish();
  if (stop.stop_requested()) return absl::CancelledError("interrupted");
  return connection_->Explain(ending.ok() ? grpc::Status::CANCELLED : ending);
}

absl::StatusOr<std::vector<RobotInfo>> OperatorClient::Robots() const {
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::ListRobots));
  return FromProtos<RobotInfo>(response.robots());
}

absl::StatusOr<std::vector<RobotInfo>> OperatorClient::SetStopped(const std::vector<std::string>& robots,
                                                                  bool stopped) const {
  if (stopped) {
    COVEY_ASSIGN_OR_RETURN(const auto response,
                           connection_->Call(&Stub::StopRobots, WithRobots<v1::StopRobotsRequest>(robots)));
    return FromProtos<RobotInfo>(response.robots());
  }
  COVEY_ASSIGN_OR_RETURN(const auto response,
                         connection_->Call(&Stub::ReleaseRobots, WithRobots<v1::ReleaseRobotsRequest>(robots)));
  return FromProtos<RobotInfo>(response.robots());
}

absl::StatusOr<RobotInfo> OperatorClient::Configure(const std::string& robot,
                                                    const std::vector<std::string>& settings) const {
  auto request = WithRobot<v1::ConfigureRobotRequest>(robot);
  for (const std::string& setting : settings) request.add_settings(setting);
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::ConfigureRobot, request));
  return FromProto(response.robot());
}

absl::StatusOr<RobotInfo> OperatorClient::ClearOctree(const std::string& robot) const {
  COVEY_ASSIGN_OR_RETURN(const auto response,
                         connection_->Call(&Stub::ClearOctree, WithRobot<v1::ClearOctreeRequest>(robot)));
  return FromProto(response.robot());
}

absl::StatusOr<std::string> OperatorClient::Octree(const std::string& robot) const {
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kCallTimeout);
  v1::GetOctreeResponse response;
  const grpc::Status outcome =
      connection_->stub->GetOctree(&context, WithRobot<v1::GetOctreeRequest>(robot), &response);
  if (outcome.ok()) return response.bt();
  // If the server is there, it is the robot that is not.
  if (outcome.error_code() == grpc::UNAVAILABLE && Robots().ok()) return FromGrpc(outcome);
  return connection_->Explain(outcome);
}

absl::StatusOr<std::vector<MapInfo>> OperatorClient::Maps() const {
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::ListMaps));
  return FromProtos<MapInfo>(response.maps());
}

absl::StatusOr<MapWithPaths> OperatorClient::Export(MapId id) const {
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::ExportMap, WithId<v1::ExportMapRequest>(id)));
  MapWithPaths map{.id = response.info().id()};
  COVEY_ASSIGN_OR_RETURN(map.grid, FromProto(response.grid()));
  COVEY_ASSIGN_OR_RETURN(map.trajectories, FromProto(response.trajectories()));
  return map;
}

absl::StatusOr<std::vector<MapWithPaths>> OperatorClient::ExportAll() const {
  COVEY_ASSIGN_OR_RETURN(const std::vector<MapInfo> infos, Maps());
  std::vector<MapWithPaths> maps;
  for (const MapInfo& info : infos) {
    absl::StatusOr<MapWithPaths> map = Export(info.id);
    if (absl::IsNotFound(map.status())) return ExportAll();  // It has just been joined to another.
    COVEY_ASSIGN_OR_RETURN(maps.emplace_back(), std::move(map));
  }
  return maps;
}

absl::StatusOr<RobotInfo> OperatorClient::Drive(const std::string& robot, const Twist2& velocity) const {
  auto request = WithRobot<v1::DriveRobotRequest>(robot);
  ToProto(velocity, *request.mutable_velocity());
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::DriveRobot, request));
  return FromProto(response.robot());
}

absl::StatusOr<G2oGraph> OperatorClient::GraphOf(MapId id) const {
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::ExportMap, WithId<v1::ExportMapRequest>(id)));
  return FromProto(response.graph());
}

absl::StatusOr<Catalogue> OperatorClient::SavedMaps() const {
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::ListMaps));
  Catalogue library;
  COVEY_ASSIGN_OR_RETURN(library.versions, FromProtos<MapVersion>(response.saved()));
  if (response.has_in_use()) {
    COVEY_ASSIGN_OR_RETURN(library.in_use, FromProto(response.in_use()));
  }
  return library;
}

absl::StatusOr<std::pair<LibraryMap, G2oGraph>> OperatorClient::SavedMap(const MapName& name) const {
  v1::GetSavedMapRequest request;
  ToProto(name, *request.mutable_map());
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::GetSavedMap, request));
  COVEY_ASSIGN_OR_RETURN(LibraryMap map, FromProto(response.map()));
  COVEY_ASSIGN_OR_RETURN(G2oGraph graph, FromProto(response.graph()));
  return std::pair(std::move(map), std::move(graph));
}

absl::StatusOr<MapVersion> OperatorClient::SaveMap(const std::string& name, bool use) const {
  v1::SaveMapRequest request;
  request.set_name(name);
  request.set_use(use);
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::SaveMap, request));
  return FromProto(response.saved());
}

absl::StatusOr<MapVersion> OperatorClient::ImportMap(const std::string& name, const FloorPlan& plan, bool use) const {
  v1::ImportMapRequest request;
  request.set_name(name);
  request.set_use(use);
  ToProto(plan, *request.mutable_plan());
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::ImportMap, request));
  return FromProto(response.saved());
}

absl::StatusOr<std::optional<MapVersion>> OperatorClient::UseMap(const std::optional<MapName>& name) const {
  v1::UseMapRequest request;
  if (name) ToProto(*name, *request.mutable_map());
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::UseMap, request));
  if (!response.has_in_use()) return std::nullopt;
  return FromProto(response.in_use());
}

absl::StatusOr<MapNotes> OperatorClient::EditNotes(const std::string& map, const NotesEdit& edit) const {
  v1::EditMapNotesRequest request;
  request.set_map(map);
  ToProto(edit, *request.mutable_edit());
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::EditMapNotes, request));
  return FromProto(response.notes());
}

absl::StatusOr<std::vector<CommandRecord>> OperatorClient::Commands(int64_t after_id) const {
  std::vector<CommandRecord> records;
  v1::ListCommandsRequest request;
  request.set_after_id(after_id);
  while (true) {
    COVEY_ASSIGN_OR_RETURN(const auto page, connection_->Call(&Stub::ListCommands, request));
    if (page.commands().empty() || page.commands().rbegin()->id() <= request.after_id()) return records;
    for (const v1::CommandRecord& one : page.commands()) {
      records.push_back({one.id(), one.time(), one.who(), one.peer(), one.call(), one.request(), one.error()});
    }
    request.set_after_id(records.back().id);
  }
}

absl::StatusOr<Scene> OperatorClient::Look(const SceneWish& wish) const {
  v1::GetSceneRequest request;
  ToProto(wish, request);
  COVEY_ASSIGN_OR_RETURN(const auto response, connection_->Call(&Stub::GetScene, request));
  return FromProto(response);
}

absl::StatusOr<std::string> OperatorClient::Report(MissionId id) const {
  v1::GetReportRequest request;
  request.set_mission_id(id);
  COVEY_ASSIGN_OR_RETURN(auto response, connection_->Call(&Stub::GetReport, request));
  return std::move(*response.mutable_html());
}

}  // namespace covey
