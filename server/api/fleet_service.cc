#include "server/api/fleet_service.h"

#include <absl/strings/str_cat.h>

#include <chrono>
#include <thread>
#include <utility>

#include "covey/v1/fleet.grpc.pb.h"
#include "shared/rpc/encoding.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/rpc/limits.h"
#include "shared/rpc/map_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using Stream = grpc::ServerReaderWriter<v1::LinkResponse, v1::LinkRequest>;

constexpr auto kCancelCheckPeriod = std::chrono::milliseconds(100);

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
  if (request.has_octree()) news.octree = {.revision = request.octree().revision(), .bt = request.octree().bt()};
  return news;
}

// `held_map` is the digest of the robot's saved map.
void KeepWriting(Mailbox& mailbox, Stream& stream, uint64_t held_map, const std::stop_token& stop) {
  std::optional<std::shared_ptr<const LibraryMap>> compared;
  while (std::optional<ServerNews> news = mailbox.Take(stop)) {
    if (news->directive && (!compared || *compared != news->directive->map)) {
      compared = news->directive->map;
      const uint64_t digest = DigestOf(compared->get());
      if (std::exchange(held_map, digest) != digest) news->map = {*compared, digest};
    }
    v1::LinkResponse response;
    ToProto(*news, response);
    if (!stream.Write(response)) return;
  }
}

class FleetService final : public v1::FleetService::Service {
 public:
  explicit FleetService(Site& site) : site_(site) {}

  grpc::Status Link(grpc::ServerContext* context, Stream* stream) override { return ToGrpc(Serve(*context, *stream)); }

 private:
  absl::Status Serve(const grpc::ServerContext& context, Stream& stream) {
    v1::LinkRequest request;
    if (!stream.Read(&request) || !request.has_hello()) {
      return absl::InvalidArgumentError("a link's first request must have a hello");
    }
    COVEY_ASSIGN_OR_RETURN(const Hello hello, FromProto(request.hello()));
    COVEY_ASSIGN_OR_RETURN(const std::vector<Hello> earlier_boots, ReadEarlierBoots(request, hello));
    COVEY_ASSIGN_OR_RETURN(const Orders held_orders, FromProto(request.held_orders()));
    COVEY_ASSIGN_OR_RETURN(const std::shared_ptr<Mailbox> mailbox, site_.Connect(hello, earlier_boots, held_orders));

    const std::jthread writer([&, held_map = request.held_map()](const std::stop_token& stop) {
      KeepWriting(*mailbox, stream, held_map, stop);
    });
    absl::Status status = Receive(context, hello.robot, request);
    while (status.ok() && stream.Read(&request)) status = Receive(context, hello.robot, request);
    site_.Disconnect(hello.robot);
    return status;
  }

  absl::Status Receive(const grpc::ServerContext& context, const std::string& robot, const v1::LinkRequest& request) {
    COVEY_ASSIGN_OR_RETURN(RobotNews news, ReadNews(request));
    // While the disk is failing, keyframes wait in the robots' outboxes rather than in memory here.
    while (!news.keyframes.empty() && !site_.store().AwaitRoom(kCancelCheckPeriod)) {
      if (context.IsCancelled()) return absl::CancelledError();
    }
    return site_.Receive(robot, std::move(news));
  }

  Site& site_;
};

}  // namespace

Service MakeFleetService(Site& site) { return std::make_shared<FleetService>(site); }

}  // namespace covey
