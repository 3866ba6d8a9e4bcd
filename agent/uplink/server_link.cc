#include "agent/uplink/server_link.h"

#include <absl/strings/str_cat.h>
#include <grpcpp/channel.h>

#include <functional>
#include <set>
#include <utility>

#include "covey/v1/fleet.grpc.pb.h"
#include "shared/rpc/fields.h"
#include "shared/rpc/fleet_messages.h"
#include "shared/rpc/transport.h"
#include "shared/rpc/version.h"
#include "shared/status/status.h"

namespace covey {

struct ServerLink::Stream {
  Address server;
  std::set<uint64_t> boots;
  std::unique_ptr<v1::FleetService::Stub> stub;
  grpc::ClientContext context;
  std::optional<std::stop_callback<std::function<void()>>> on_stop;
  std::unique_ptr<grpc::ClientReaderWriter<v1::LinkRequest, v1::LinkResponse>> call;
  std::optional<uint32_t> protocol;  // The server's, once it has answered.
  absl::Status nonsense;             // What was wrong with the server's last message.
  absl::Status mismatch;             // Of its version.
  std::unique_ptr<PeerWatch> watch;
};

ServerLink::ServerLink(std::unique_ptr<Stream> stream) : stream_(std::move(stream)) {}
ServerLink::ServerLink(ServerLink&& other) noexcept = default;
ServerLink::~ServerLink() = default;

absl::StatusOr<ServerLink> ServerLink::Open(const Address& server, std::span<const Hello> earlier_boots,
                                            const Hello& hello, const std::stop_token& stop, const Orders& held_orders,
                                            uint64_t held_map, const Tls& tls) {
  COVEY_ASSIGN_OR_RETURN(const DialledPeer peer, DialPeer(Role::kServer, server, tls, stop));
  auto stream = std::make_unique<Stream>();
  stream->server = server;
  stream->stub = v1::FleetService::NewStub(peer.channel);
  stream->watch = peer.Watch([context = &stream->context] { context->TryCancel(); });
  stream->on_stop.emplace(stop, [context = &stream->context] { context->TryCancel(); });
  stream->call = stream->stub->Link(&stream->context);

  v1::LinkRequest request;
  for (const Hello& earlier : earlier_boots) {
    ToProto(earlier, *request.add_earlier_boots());
    stream->boots.insert(earlier.boot);
  }
  ToProto(hello, *request.mutable_hello());
  if (held_orders.revision != 0) ToProto(held_orders, *request.mutable_held_orders());
  request.set_held_map(held_map);
  *request.mutable_version() = OwnVersion();
  stream->boots.insert(hello.boot);
  stream->call->Write(request);  // If it fails, so will the first read.
  return ServerLink(std::move(stream));
}

bool ServerLink::Write(std::span<const OutboxEntry> keyframes, const std::optional<RobotStatus>& status) {
  v1::LinkRequest request;
  for (const OutboxEntry& entry : keyframes) {
    if (!stream_->boots.contains(entry.boot)) continue;
    v1::BootKeyframe& out = *request.add_keyframes();
    out.set_boot(entry.boot);
    // A damaged one goes empty. The server refuses that boot, and goes on with the others.
    if (!out.mutable_keyframe()->ParseFromString(entry.keyframe)) out.clear_keyframe();
  }
  if (status) ToProto(*status, *request.mutable_status());
  return stream_->call->Write(request);
}

bool ServerLink::Write(const OctreeReply& octree) {
  v1::LinkRequest request;
  request.mutable_octree()->set_revision(octree.revision);
  request.mutable_octree()->set_bt(octree.bt);
  return stream_->call->Write(request);
}

bool ServerLink::Write(const ErrandRequest& errand) {
  v1::LinkRequest request;
  ToProto(errand.map_from_body, *request.mutable_errand()->mutable_map_from_body());
  return stream_->call->Write(request);
}

bool ServerLink::AskForLiveMap() {
  v1::LinkRequest request;
  request.set_send_live_map(true);
  return stream_->call->Write(request);
}

bool ServerLink::TakesErrands() const { return stream_->protocol >= kErrandProtocol; }

std::optional<ServerNews> ServerLink::Read() {
  v1::LinkResponse response;
  if (!stream_->call->Read(&response)) return std::nullopt;
  absl::StatusOr<ServerNews> news = FromProto(response);
  if (!stream_->protocol) {
    stream_->protocol = response.version().protocol();
    stream_->mismatch = CheckVersions(OwnVersion(), response.version());
  }
  if (news.ok() && stream_->mismatch.ok()) return *std::move(news);
  stream_->nonsense = news.status();
  Break();
  return std::nullopt;
}

void ServerLink::Break() { stream_->context.TryCancel(); }

absl::Status ServerLink::Close() {
  const absl::Status status = FromGrpc(stream_->call->Finish());
  const std::string server = absl::StrCat("covey-server at ", stream_->server.ToString());
  if (stream_->watch) COVEY_RETURN_IF_ERROR(At(server, stream_->watch->standing()));
  COVEY_RETURN_IF_ERROR(At(server, stream_->mismatch));
  if (!stream_->nonsense.ok()) return At(server + " sent a message that cannot be right", stream_->nonsense);
  if (IsLostConnection(status)) return absl::UnavailableError("lost the link to " + server);
  if (absl::IsUnimplemented(status)) return NotThatProgram("covey-server", stream_->server);
  return At(server + " refused this robot", status);
}

}  // namespace covey
