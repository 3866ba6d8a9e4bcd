#include "server/api/operator_guard.h"

#include <type_traits>
#include <utility>

#include "covey/v1/operator.grpc.pb.h"

namespace covey {
namespace {

using Unguarded = v1::OperatorService::Service;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types.
#define COVEY_GUARD_AS(Call, Reply, access)                                                                        \
  grpc::Status Call(grpc::ServerContext* context, const v1::Call##Request* request, Reply* reply) override {       \
    return Pass(*context, #Call, Access::access, *request, [&] { return inner_->Call(context, request, reply); }); \
  }
#define COVEY_GUARD(Call, access) COVEY_GUARD_AS(Call, v1::Call##Response, access)
#define COVEY_GUARD_STREAM(Call, access) COVEY_GUARD_AS(Call, grpc::ServerWriter<v1::Call##Response>, access)
// NOLINTEND(bugprone-macro-parentheses)

class GuardedOperatorService final : public Unguarded {
 public:
  GuardedOperatorService(std::shared_ptr<Unguarded> inner, std::shared_ptr<Gatehouse> gate)
      : inner_(std::move(inner)), gate_(std::move(gate)) {}

  COVEY_GUARD(ListMissions, kRead)
  COVEY_GUARD(GetMission, kRead)
  COVEY_GUARD_STREAM(WatchMission, kRead)
  COVEY_GUARD_STREAM(StreamEvents, kRead)
  COVEY_GUARD(ListRobots, kRead)
  COVEY_GUARD(ListMaps, kRead)
  COVEY_GUARD(ExportMap, kRead)
  COVEY_GUARD(GetSavedMap, kRead)
  COVEY_GUARD(ListCommands, kRead)
  COVEY_GUARD(GetScene, kRead)
  COVEY_GUARD(GetReport, kRead)

  COVEY_GUARD(SubmitMission, kCommand)
  COVEY_GUARD(CancelMission, kCommand)
  COVEY_GUARD(PauseMission, kCommand)
  COVEY_GUARD(ResumeMission, kCommand)
  COVEY_GUARD(StopRobots, kStop)
  COVEY_GUARD(ReleaseRobots, kCommand)
  COVEY_GUARD(ConfigureRobot, kCommand)
  COVEY_GUARD(ClearOctree, kCommand)
  COVEY_GUARD(GetOctree, kCommand)  // It changes the robot's orders, and has it send megabytes.
  COVEY_GUARD(DriveRobot, kDrive)
  COVEY_GUARD(SaveMap, kCommand)
  COVEY_GUARD(ImportMap, kCommand)
  COVEY_GUARD(UseMap, kCommand)
  COVEY_GUARD(EditMapNotes, kCommand)

 private:
  template <typename Request>
  grpc::Status Pass(grpc::ServerContext& context, const char* call, Access access, const Request& request,
                    absl::FunctionRef<grpc::Status()> serve) {
    const absl::StatusOr<Gatehouse::Visit> visit = gate_->Admit(context, call, access, &request);
    if (!visit.ok()) return ToGrpc(visit.status());
    grpc::Status outcome = serve();
    if constexpr (std::is_same_v<Request, v1::DriveRobotRequest>) {
      gate_->NoteDrive(visit->caller, request.robot(), request, FromGrpc(outcome));
    } else if (access != Access::kRead) {
      gate_->NoteCommand(visit->caller, call, request, FromGrpc(outcome));
    }
    if (!outcome.ok()) context.AddTrailingMetadata(kAnsweredTrailer, "1");
    return outcome;
  }

  std::shared_ptr<Unguarded> inner_;
  std::shared_ptr<Gatehouse> gate_;
};

#undef COVEY_GUARD_STREAM
#undef COVEY_GUARD
#undef COVEY_GUARD_AS

}  // namespace

Service GuardOperatorService(const Service& service, std::shared_ptr<Gatehouse> gate) {
  return std::make_shared<GuardedOperatorService>(std::static_pointer_cast<Unguarded>(service), std::move(gate));
}

}  // namespace covey
