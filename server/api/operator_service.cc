#include "server/api/operator_service.h"

#include <algorithm>
#include <chrono>
#include <optional>
#include <thread>

#include "covey/v1/operator.grpc.pb.h"
#include "server/api/command_log.h"
#include "server/api/library_calls.h"
#include "server/api/operator_guard.h"
#include "server/api/scene.h"
#include "server/report/report.h"
#include "shared/rpc/fields.h"
#include "shared/rpc/library_messages.h"
#include "shared/rpc/map_messages.h"
#include "shared/rpc/operator_messages.h"
#include "shared/rpc/scene_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using grpc::ServerContext;

constexpr auto kWatchPeriod = std::chrono::milliseconds(200);
constexpr auto kOctreePatience = std::chrono::seconds(10);
constexpr int kEventsInRead = 256;

template <typename Response>
grpc::Status Reply(const absl::StatusOr<Mission>& mission, Response& response) {
  if (mission.ok()) ToProto(*mission, *response.mutable_mission());
  return ToGrpc(mission.status());
}

absl::StatusOr<std::string> ReadRobotName(const std::string& name) {
  FieldReader read("request");
  return read.Finish(read.RobotName("robot", name));
}

void WriteRecord(const CommandRecord& record, v1::CommandRecord& proto) {
  proto.set_id(record.id);
  proto.set_time(record.time);
  proto.set_who(record.who);
  proto.set_peer(record.peer);
  proto.set_call(record.call);
  proto.set_request(record.request);
  proto.set_error(record.error);
}

// A call is served only once operator_guard.cc gives it a class.
class OperatorService final : public v1::OperatorService::Service {
 public:
  OperatorService(Site& site, const RobotRegister& links) : site_(site), links_(links) {}

  grpc::Status SubmitMission(ServerContext* /*context*/, const v1::SubmitMissionRequest* request,
                             v1::SubmitMissionResponse* response) override {
    const absl::StatusOr<ExploreSpec> spec = FromProto(request->spec());
    return spec.ok() ? Reply(site_.Submit(*spec), *response) : ToGrpc(spec.status());
  }

  grpc::Status ListMissions(ServerContext* /*context*/, const v1::ListMissionsRequest* /*request*/,
                            v1::ListMissionsResponse* response) override {
    for (const Mission& mission : site_.Missions()) ToProto(mission, *response->add_missions());
    return grpc::Status::OK;
  }

  grpc::Status GetMission(ServerContext* /*context*/, const v1::GetMissionRequest* request,
                          v1::GetMissionResponse* response) override {
    return Reply(site_.FindMission(request->id()), *response);
  }

  grpc::Status WatchMission(ServerContext* context, const v1::WatchMissionRequest* request,
                            grpc::ServerWriter<v1::WatchMissionResponse>* writer) override {
    while (!context->IsCancelled()) {
      const absl::StatusOr<Mission> mission = site_.AwaitEnd(request->id(), kWatchPeriod);
      if (!mission.ok()) return ToGrpc(mission.status());
      // Whoever hears of the end may switch the server off.
      if (HasEnded(mission->state) && !site_.store().Flush().ok()) continue;
      v1::WatchMissionResponse response;
      ToProto(*mission, *response.mutable_mission());
      if (!writer->Write(response)) break;
      if (HasEnded(mission->state)) return grpc::Status::OK;
    }
    return grpc::Status::CANCELLED;
  }

  grpc::Status CancelMission(ServerContext* /*context*/, const v1::CancelMissionRequest* request,
                             v1::CancelMissionResponse* response) override {
    return Reply(site_.Cancel(request->id()), *response);
  }

  grpc::Status PauseMission(ServerContext* /*context*/, const v1::PauseMissionRequest* request,
                            v1::PauseMissionResponse* response) override {
    return Reply(site_.SetPaused(request->id(), true), *response);
  }

  grpc::Status ResumeMission(ServerContext* /*context*/, const v1::ResumeMissionRequest* request,
                             v1::ResumeMissionResponse* response) override {
    return Reply(site_.SetPaused(request->id(), false), *response);
  }

  grpc::Status StreamEvents(ServerContext* context, const v1::StreamEventsRequest* request,
                            grpc::ServerWriter<v1::StreamEventsResponse>* writer) override {
    return ToGrpc(SendEvents(*context, *request, *writer));
  }

  grpc::Status ListRobots(ServerContext* /*context*/, const v1::ListRobotsRequest* /*request*/,
                          v1::ListRobotsResponse* response) override {
    for (const RobotInfo& robot : Robots()) ToProto(robot, *response->add_robots());
    return grpc::Status::OK;
  }

  grpc::Status StopRobots(ServerContext* /*context*/, const v1::StopRobotsRequest* request,
                          v1::StopRobotsResponse* response) override {
    return ToGrpc(SetStopped(request->robots(), request->all(), true, *response->mutable_robots()));
  }

  grpc::Status ReleaseRobots(ServerContext* /*context*/, const v1::ReleaseRobotsRequest* request,
                             v1::ReleaseRobotsResponse* response) override {
    return ToGrpc(SetStopped(request->robots(), request->all(), false, *response->mutable_robots()));
  }

  grpc::Status ConfigureRobot(ServerContext* /*context*/, const v1::ConfigureRobotRequest* request,
                              v1::ConfigureRobotResponse* response) override {
    FieldReader read("request");
    const absl::StatusOr<std::vector<std::string>> settings =
        read.Finish(read.Settings("settings", request->settings()));
    if (!settings.ok()) return ToGrpc(settings.status());
    const auto configure = [&](OrderBook& book) { return book.Configure(request->robot(), *settings); };
    return ToGrpc(OrderOne(request->robot(), configure, *response->mutable_robot()));
  }

  grpc::Status ClearOctree(ServerContext* /*context*/, const v1::ClearOctreeRequest* request,
                           v1::ClearOctreeResponse* response) override {
    const auto clear = [&](OrderBook& book) { return book.ClearOctree(request->robot()); };
    return ToGrpc(OrderOne(request->robot(), clear, *response->mutable_robot()));
  }

  grpc::Status GetOctree(ServerContext* /*context*/, const v1::GetOctreeRequest* request,
                         v1::GetOctreeResponse* response) override {
    const absl::StatusOr<std::string> robot = ReadRobotName(request->robot());
    const absl::StatusOr<std::string> bt = robot.ok() ? site_.FetchOctree(*robot, kOctreePatience) : robot.status();
    if (bt.ok()) response->set_bt(*bt);
    return ToGrpc(bt.status());
  }

  grpc::Status DriveRobot(ServerContext* /*context*/, const v1::DriveRobotRequest* request,
                          v1::DriveRobotResponse* response) override {
    FieldReader read("request");
    const std::string name = read.RobotName("robot", request->robot());
    const absl::StatusOr<Twist2> velocity = read.Finish(read.Twist("velocity", request->velocity()));
    const absl::Status driven = velocity.ok() ? site_.Drive(name, *velocity) : velocity.status();
    if (const std::optional<RobotInfo> robot = Named(name)) ToProto(*robot, *response->mutable_robot());
    return ToGrpc(driven);
  }

  grpc::Status ListMaps(ServerContext* /*context*/, const v1::ListMapsRequest* /*request*/,
                        v1::ListMapsResponse* response) override {
    for (const MapInfo& map : site_.Maps()) ToProto(map, *response->add_maps());
    const Catalogue library = site_.SavedMaps();
    for (const MapVersion& version : library.versions) ToProto(version, *response->add_saved());
    if (library.in_use) ToProto(*library.in_use, *response->mutable_in_use());
    return grpc::Status::OK;
  }

  grpc::Status ExportMap(ServerContext* /*context*/, const v1::ExportMapRequest* request,
                         v1::ExportMapResponse* response) override {
    const absl::StatusOr<MapExport> map = site_.Export(request->id());
    if (!map.ok()) return ToGrpc(map.status());
    ToProto(map->info, *response->mutable_info());
    ToProto(map->snapshot->grid, *response->mutable_grid());
    ToProto(map->trajectories, *response->mutable_trajectories());
    ToProto(map->graph, *response->mutable_graph());
    return grpc::Status::OK;
  }

  grpc::Status SaveMap(ServerContext* /*context*/, const v1::SaveMapRequest* request,
                       v1::SaveMapResponse* response) override {
    return ToGrpc(Answer(site_, *request, *response));
  }

  grpc::Status ImportMap(ServerContext* /*context*/, const v1::ImportMapRequest* request,
                         v1::ImportMapResponse* response) override {
    return ToGrpc(Answer(site_, *request, *response));
  }

  grpc::Status UseMap(ServerContext* /*context*/, const v1::UseMapRequest* request,
                      v1::UseMapResponse* response) override {
    return ToGrpc(Answer(site_, *request, *response));
  }

  grpc::Status EditMapNotes(ServerContext* /*context*/, const v1::EditMapNotesRequest* request,
                            v1::EditMapNotesResponse* response) override {
    return ToGrpc(Answer(site_, *request, *response));
  }

  grpc::Status GetSavedMap(ServerContext* /*context*/, const v1::GetSavedMapRequest* request,
                           v1::GetSavedMapResponse* response) override {
    return ToGrpc(Answer(site_, *request, *response));
  }

  grpc::Status ListCommands(ServerContext* /*context*/, const v1::ListCommandsRequest* request,
                            v1::ListCommandsResponse* response) override {
    const absl::StatusOr<std::vector<CommandRecord>> records = ReadCommands(site_, request->after_id());
    if (!records.ok()) return ToGrpc(records.status());
    for (const CommandRecord& record : *records) WriteRecord(record, *response->add_commands());
    return grpc::Status::OK;
  }

  grpc::Status GetScene(ServerContext* /*context*/, const v1::GetSceneRequest* request,
                        v1::GetSceneResponse* response) override {
    const absl::StatusOr<SceneWish> wish = FromProto(*request);
    if (!wish.ok()) return ToGrpc(wish.status());
    Scene scene = SceneOf(site_, *wish);
    for (RobotInfo& robot : scene.robots) links_.Describe(robot);
    ToProto(scene, *response);
    return grpc::Status::OK;
  }

  grpc::Status GetReport(ServerContext* /*context*/, const v1::GetReportRequest* request,
                         v1::GetReportResponse* response) override {
    absl::StatusOr<std::string> html = WriteReport(site_, request->mission_id());
    if (!html.ok()) return ToGrpc(html.status());
    response->set_html(*std::move(html));
    return grpc::Status::OK;
  }

 private:
  std::vector<RobotInfo> Robots() {
    std::vector<RobotInfo> robots = site_.Robots();
    for (RobotInfo& robot : robots) links_.Describe(robot);
    return robots;
  }

  std::optional<RobotInfo> Named(const std::string& name) {
    for (const RobotInfo& robot : Robots()) {
      if (robot.name == name) return robot;
    }
    return std::nullopt;
  }

  absl::Status SetStopped(const RepeatedStrings& named, bool all, bool stopped,
                          google::protobuf::RepeatedPtrField<v1::RobotInfo>& reply) {
    FieldReader read("request");
    if (named.empty() != all) read.Refuse("robots", "or all must be given, and not both");
    COVEY_ASSIGN_OR_RETURN(std::vector<std::string> names, read.Finish(read.RobotNames("robots", named)));
    COVEY_RETURN_IF_ERROR(site_.GiveOrders([&](OrderBook& book) {
      if (all) names = book.Names();
      return book.SetStopped(names, stopped);
    }));
    for (const RobotInfo& robot : Robots()) {
      if (std::ranges::count(names, robot.name) > 0) ToProto(robot, *reply.Add());
    }
    return absl::OkStatus();
  }

  absl::Status OrderOne(const std::string& name, absl::FunctionRef<absl::Status(OrderBook&)> give,
                        v1::RobotInfo& reply) {
    COVEY_RETURN_IF_ERROR(ReadRobotName(name).status());
    COVEY_RETURN_IF_ERROR(site_.GiveOrders(give));
    if (const std::optional<RobotInfo> robot = Named(name)) ToProto(*robot, reply);
    return absl::OkStatus();
  }

  absl::Status SendEvents(const ServerContext& context, const v1::StreamEventsRequest& request,
                          grpc::ServerWriter<v1::StreamEventsResponse>& writer) {
    if (request.mission_id() != 0) COVEY_RETURN_IF_ERROR(site_.FindMission(request.mission_id()).status());
    for (int64_t last_id = request.after_id(); !context.IsCancelled();) {
      COVEY_ASSIGN_OR_RETURN(const std::vector<StoredEvent> events, site_.store().EventsAfter(last_id, kEventsInRead));
      for (const auto& [id, event] : events) {
        last_id = id;
        if (request.mission_id() != 0 && event.mission != request.mission_id()) continue;
        v1::StreamEventsResponse response;
        ToProto(event, *response.mutable_event());
        response.mutable_event()->set_id(id);
        if (!writer.Write(response)) return absl::CancelledError();
      }
      if (events.size() == kEventsInRead) continue;
      if (!request.follow()) return absl::OkStatus();
      std::this_thread::sleep_for(kWatchPeriod);
    }
    return absl::CancelledError();
  }

  Site& site_;
  const RobotRegister& links_;
};

}  // namespace

Service MakeOperatorService(Site& site, std::shared_ptr<Gatehouse> gate) {
  if (!gate) gate = std::make_shared<Gatehouse>(site);
  return GuardOperatorService(std::make_shared<OperatorService>(site, gate->robots()), gate);
}

}  // namespace covey
