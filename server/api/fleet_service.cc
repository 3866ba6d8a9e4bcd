#include "server/api/fleet_service.h"

#include <absl/strings/str_cat.h>

#include <chrono>
#include <future>
#include <thread>
#include <utility>

#include "covey/v1/fleet.grpc.pb.h"
#include "server/api/errand_desk.h"
#include "server/api/fleet_pace.h"
#include "server/api/flood_gauge.h"
#include "shared/rpc/encoding.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/rpc/limits.h"
#include "shared/rpc/map_messages.h"
#include "shared/rpc/version.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using Stream = grpc::ServerReaderWriter<v1::LinkResponse, v1::LinkRequest>;

constexpr auto kCancelCheckPeriod = std::chrono::milliseconds(100);
constexpr auto kLastWritePatience = std::chrono::seconds(2);

absl::StatusOr<std::vector<Hello>> ReadEarlierBoots(const v1::LinkRequest& request, const Hello& hello) {
  if (request.earlier_boots_size() > kMaxBoots) {
    return absl::InvalidArgumentError(absl::StrCat("earlier_boots has more than ", kMaxBoots, " entries"));
  }
  std::vector<Hello> boots;
  for (const v1::Hello& proto : request.earlier_boots()) {
    COVEY_ASSIGN_OR_RETURN(boots.emplace_back(), FromProto(proto));
    if (boots.back().robot != hello.robot || boots.back().boot >= hello.boot) {
      return absl::InvalidArgumentError("earlier_boots must be of the same robot, and have lesser numbers");
    }
  }
  return boots;
}

absl::StatusOr<RobotNews> ReadNews(const v1::LinkRequest& request) {
  RobotNews news{.bytes = request.ByteSizeLong()};
  for (const v1::BootKeyframe& entry : request.keyframes()) {
    news.keyframes.push_back({.boot = entry.boot(), .keyframe = FromProto(entry.keyframe())});
  }
  if (request.has_status()) {
    COVEY_ASSIGN_OR_RETURN(news.status, FromProto(request.status()));
  }
  if (request.octree().bt().size() > kMaxOctreeBytes) {
    return absl::InvalidArgumentError(absl::StrCat("its octree is over the limit of ", kMaxOctreeBytes, " bytes"));
  }
  if (request.has_octree()) news.octree = {.revision = request.octree().revision(), .bt = request.octree().bt()};
  return news;
}

// `held_map` is the digest of the robot's saved map.
void KeepWriting(Mailbox& mailbox, Stream& stream, uint64_t held_map, const std::stop_token& stop) {
  std::optional<std::shared_ptr<const LibraryMap>> compared;
  bool is_first = true;
  while (std::optional<ServerNews> news = mailbox.Take(stop)) {
    if (news->directive && (!compared || *compared != news->directive->map)) {
      compared = news->directive->map;
      const uint64_t digest = DigestOf(compared->get());
      if (std::exchange(held_map, digest) != digest) news->map = {*compared, digest};
    }
    v1::LinkResponse response;
    ToProto(*news, response);
    if (std::exchange(is_first, false)) *response.mutable_version() = OwnVersion();
    if (!stream.Write(response)) return;
  }
}

// Each call must begin with `Gatehouse::Admit`.
class FleetService final : public v1::FleetService::Service {
 public:
  FleetService(Site& site, std::shared_ptr<Gatehouse> gate)
      : site_(site), gate_(std::move(gate)), pace_(gate_->limits()), errands_(site, *gate_) {}

  grpc::Status Link(grpc::ServerContext* context, Stream* stream) override {
    const absl::StatusOr<Gatehouse::Visit> visit = gate_->Admit(*context, "Link", Access::kLink);
    return ToGrpc(visit.ok() ? Serve(visit->caller, *context, *stream) : visit.status());
  }

 private:
  struct Linked {
    const Caller& caller;
    const std::string& robot;
    Mailbox& mailbox;
  };

  absl::Status Serve(const Caller& caller, grpc::ServerContext& context, Stream& stream) {
    v1::LinkRequest request;
    if (!stream.Read(&request) || !request.has_hello()) {
      return absl::InvalidArgumentError("a link's first request must have a hello");
    }
    COVEY_RETURN_IF_ERROR(CheckVersions(request.version(), OwnVersion()));
    COVEY_ASSIGN_OR_RETURN(const Hello hello, FromProto(request.hello()));
    COVEY_ASSIGN_OR_RETURN(const std::vector<Hello> earlier_boots, ReadEarlierBoots(request, hello));
    COVEY_ASSIGN_OR_RETURN(const Orders held_orders, FromProto(request.held_orders()));
    COVEY_RETURN_IF_ERROR(gate_->AdmitRobot(caller, hello, earlier_boots, request.version().program()));
    const absl::StatusOr<std::shared_ptr<Mailbox>> mailbox = site_.Connect(hello, earlier_boots, held_orders);
    if (!mailbox.ok()) {
      gate_->robots().Leave(hello.robot, /*was_connected=*/false);
      return mailbox.status();
    }

    std::packaged_task<void(const std::stop_token&)> write(
        [&, held_map = request.held_map()](const auto& stop) { KeepWriting(**mailbox, stream, held_map, stop); });
    const std::future<void> written = write.get_future();
    std::jthread writer(std::move(write));
    absl::Status status = KeepReading(context, stream, {caller, hello.robot, **mailbox}, request);
    pace_.Forget(hello.robot);
    site_.Disconnect(hello.robot);
    gate_->robots().Leave(hello.robot, /*was_connected=*/true);
    // A robot that does not read would hold the writer, and so this thread, for ever.
    writer.request_stop();
    if (written.wait_for(kLastWritePatience) != std::future_status::ready) context.TryCancel();
    return status;
  }

  // Sets the robot aside if it sends a flood, or something that cannot be right.
  absl::Status KeepReading(const grpc::ServerContext& context, Stream& stream, const Linked& link,
                           v1::LinkRequest& request) {
    const std::string& robot = link.robot;
    FloodGauge gauge(gate_->limits());
    Allowance live_maps;
    absl::Status status;
    do {
      gate_->robots().NoteHeard(robot);
      status = gauge.Note(request);
      if (status.ok()) status = Receive(context, robot, request);
      if (!status.ok()) break;
      if (request.has_errand()) link.mailbox.PostErrandReply(errands_.Take(link.caller, robot, request.errand()));
      if (request.send_live_map() && live_maps.Spend(gate_->limits().live_maps)) site_.SendLiveMap(robot);
    } while (stream.Read(&request));
    if (!absl::IsInvalidArgument(status) && !absl::IsResourceExhausted(status)) return status;
    const double aside_s = gate_->robots().SetAside(robot, std::string(status.message()));
    site_.Record({.robot = robot,
                  .kind = "robot_set_aside",
                  .message = absl::StrCat("is set aside for ", aside_s, " s: ", status.message())});
    return status;
  }

  absl::Status Receive(const grpc::ServerContext& context, const std::string& robot, const v1::LinkRequest& request) {
    COVEY_ASSIGN_OR_RETURN(RobotNews news, ReadNews(request));
    if (news.status) COVEY_RETURN_IF_ERROR(pace_.Await(robot, news.status->time_s, news.status->last_keyframe > 0));
    // While the disk is failing, keyframes wait in the robots' outboxes rather than in memory here.
    while (!news.keyframes.empty() && !site_.store().AwaitRoom(kCancelCheckPeriod)) {
      if (context.IsCancelled()) return absl::CancelledError();
    }
    return site_.Receive(robot, std::move(news));
  }

  Site& site_;
  std::shared_ptr<Gatehouse> gate_;
  FleetPace pace_;
  ErrandDesk errands_;
};

}  // namespace

Service MakeFleetService(Site& site, std::shared_ptr<Gatehouse> gate) {
  return std::make_shared<FleetService>(site, gate ? std::move(gate) : std::make_shared<Gatehouse>(site));
}

}  // namespace covey
