#include "agent/ros2/ros_node.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_replace.h>
#include <dds/dds.h>

#include <algorithm>
#include <cstdlib>
#include <set>

#include "agent/ros2/dds_bytes.h"

namespace covey {
namespace {

constexpr uint32_t kLastDomain = 232;  // Beyond it, DDS's ports do not exist.

// Without multicast, peers are found at the ports of so many participants.
constexpr const char* kManyNodes = "<Discovery><MaxAutoParticipantIndex>100</MaxAutoParticipantIndex></Discovery>";
constexpr const char* kLoopbackOnly =
    "<General><Interfaces><NetworkInterface address=\"127.0.0.1\"/></Interfaces></General>"
    "<Discovery><ParticipantIndex>auto</ParticipantIndex><Peers><Peer address=\"127.0.0.1\"/></Peers></Discovery>";

std::string Environment(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::string Configuration() {
  const std::string range = Environment("ROS_AUTOMATIC_DISCOVERY_RANGE");
  const bool is_local = Environment("ROS_LOCALHOST_ONLY") == "1" || range == "LOCALHOST" || range == "OFF";
  return absl::StrCat(kManyNodes, is_local ? kLoopbackOnly : "", ",", Environment("CYCLONEDDS_URI"));
}

std::string DdsTypeOf(const std::string& type) { return absl::StrReplaceAll(type, {{"/msg/", "::msg::dds_::"}}) + "_"; }

std::optional<RosTopic> RosTopicOf(std::string_view name, std::string_view type) {
  if (!name.starts_with("rt/") || !type.ends_with('_')) return std::nullopt;
  type.remove_suffix(1);
  return RosTopic{std::string(name.substr(2)), absl::StrReplaceAll(std::string(type), {{"::msg::dds_::", "/msg/"}})};
}

absl::Status DdsError(const std::string& what, dds_return_t code) {
  return absl::UnavailableError(absl::StrCat(what, ": ", dds_strretcode(code)));
}

}  // namespace

RosEndpoint::RosEndpoint(int32_t entity)
    : entity_(new int32_t(entity), [](const int32_t* held) { dds_delete(*std::unique_ptr<const int32_t>(held)); }) {}

std::optional<std::string> RosEndpoint::Take() const {
  std::string bytes;
  void* sample = &bytes;
  dds_sample_info_t about;
  while (dds_take(*entity_, &sample, &about, 1, 1) == 1) {
    if (about.valid_data) return bytes;
  }
  return std::nullopt;
}

void RosEndpoint::Write(const std::string& bytes) const { dds_write(*entity_, &bytes); }

int RosEndpoint::Subscribers() const { return std::max(0, dds_get_matched_subscriptions(*entity_, nullptr, 0)); }

absl::StatusOr<std::unique_ptr<RosNode>> RosNode::Join() {
  const std::string wanted = Environment("ROS_DOMAIN_ID");
  uint32_t id = 0;
  if (!wanted.empty() && (!absl::SimpleAtoi(wanted, &id) || id > kLastDomain)) {
    return absl::InvalidArgumentError(absl::StrCat("ROS_DOMAIN_ID is \"", wanted, "\"; write 0 to ", kLastDomain));
  }
  const dds_entity_t domain = dds_create_domain(id, Configuration().c_str());
  if (domain < 0) return DdsError("cannot join the ROS 2 domain; check the network and CYCLONEDDS_URI", domain);
  auto node = std::make_unique<RosNode>(id, domain);
  if (node->participant_ < 0) return DdsError("cannot join the ROS 2 domain", node->participant_);
  return node;
}

RosNode::RosNode(uint32_t domain_id, int32_t domain)
    : domain_id_(domain_id),
      domain_(domain),
      participant_(dds_create_participant(domain_id, nullptr, nullptr)),
      wait_set_(dds_create_waitset(participant_)),
      writers_{dds_create_reader(participant_, DDS_BUILTIN_TOPIC_DCPSPUBLICATION, nullptr, nullptr)},
      readers_{dds_create_reader(participant_, DDS_BUILTIN_TOPIC_DCPSSUBSCRIPTION, nullptr, nullptr)} {}

RosNode::~RosNode() { dds_delete(domain_); }

absl::StatusOr<RosEndpoint> RosNode::Subscribe(const RosTopic& topic, const RosQuality& quality) {
  return Open(topic, quality, /*reads=*/true);
}

absl::StatusOr<RosEndpoint> RosNode::Advertise(const RosTopic& topic, const RosQuality& quality) const {
  return Open(topic, quality, /*reads=*/false);
}

absl::StatusOr<RosEndpoint> RosNode::Open(const RosTopic& topic, const RosQuality& quality, bool reads) const {
  ddsi_sertype* type = MakeBytesType(DdsTypeOf(topic.type));
  const dds_entity_t dds_topic =
      dds_create_topic_sertype(participant_, ("rt" + topic.name).c_str(), &type, nullptr, nullptr, nullptr);
  if (dds_topic < 0) {
    FreeBytesType(type);
    return DdsError("cannot open " + topic.name, dds_topic);
  }
  const std::unique_ptr<dds_qos_t, decltype(&dds_delete_qos)> qos(dds_create_qos(), dds_delete_qos);
  dds_qset_history(qos.get(), DDS_HISTORY_KEEP_LAST, quality.depth);
  dds_qset_reliability(qos.get(), quality.reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT,
                       quality.latched ? DDS_SECS(1) : DDS_MSECS(5));
  if (quality.latched) dds_qset_durability(qos.get(), DDS_DURABILITY_TRANSIENT_LOCAL);
  dds_qset_ignorelocal(qos.get(), DDS_IGNORELOCAL_PARTICIPANT);
  dds_qset_writer_data_lifecycle(qos.get(), false);
  const dds_entity_t entity =
      (reads ? dds_create_reader : dds_create_writer)(participant_, dds_topic, qos.get(), nullptr);
  if (entity < 0) return DdsError("cannot open " + topic.name, entity);
  if (reads) {
    dds_set_status_mask(entity, DDS_DATA_AVAILABLE_STATUS);
    dds_waitset_attach(wait_set_, entity, 0);
  }
  return RosEndpoint(entity);
}

bool RosNode::Wait(std::chrono::duration<double> patience) {
  dds_waitset_wait(wait_set_, nullptr, 0, std::chrono::duration_cast<std::chrono::nanoseconds>(patience).count());
  const bool writers_changed = Follow(writers_);
  return Follow(readers_) || writers_changed;
}

bool RosNode::Follow(Peers& peers) const {
  dds_instance_handle_t own = 0;
  dds_get_instance_handle(participant_, &own);
  bool changed = false;
  dds_sample_info_t about;
  for (void* sample = nullptr; dds_take(peers.reader, &sample, &about, 1, 1) == 1; sample = nullptr) {
    const auto& peer = *static_cast<const dds_builtintopic_endpoint_t*>(sample);
    peers.by_handle.erase(about.instance_handle);
    const bool is_there =
        about.valid_data && about.instance_state == DDS_IST_ALIVE && peer.participant_instance_handle != own;
    const std::optional<RosTopic> topic = is_there ? RosTopicOf(peer.topic_name, peer.type_name) : std::nullopt;
    if (topic && peers.by_handle.size() < 16 * kMaxRosTopics) {
      dds_reliability_kind_t reliability = DDS_RELIABILITY_BEST_EFFORT;
      dds_qget_reliability(peer.qos, &reliability, nullptr);
      peers.by_handle[about.instance_handle] = {*topic, reliability == DDS_RELIABILITY_RELIABLE};
    }
    dds_return_loan(peers.reader, &sample, 1);
    changed = true;
  }
  return changed;
}

std::vector<RosTopic> RosNode::TopicsOf(const Peers& peers) {
  std::set<RosTopic> topics;
  for (const auto& [handle, peer] : peers.by_handle) topics.insert(peer.topic);
  return {topics.begin(), topics.end()};
}

std::vector<RosTopic> RosNode::Published() const { return TopicsOf(writers_); }
std::vector<RosTopic> RosNode::Subscribed() const { return TopicsOf(readers_); }

bool RosNode::IsPublishedReliably(const RosTopic& topic) const {
  return std::ranges::all_of(writers_.by_handle,
                             [&](const auto& entry) { return entry.second.topic != topic || entry.second.reliable; });
}

}  // namespace covey
