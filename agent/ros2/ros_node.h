// A participant in a ROS 2 domain, on Cyclone DDS. On the wire the topic /a/b is rt/a/b, and the type pkg/msg/Name is
// pkg::msg::dds_::Name_.
#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "shared/ros/cdr.h"
#include "shared/ros/topics.h"

namespace covey {

// A topic's quality of service. It keeps the last `depth` messages.
struct RosQuality {
  int depth = 10;
  bool reliable = true;
  bool latched = false;  // Transient local.
};

// One end of a topic, which closes with its last copy. Thread-safe. It must not outlive its node.
class RosEndpoint {
 public:
  explicit RosEndpoint(int32_t entity);

  // For a reader: the oldest message that is waiting.
  std::optional<std::string> Take() const;

  // These are for a writer. A message is dropped rather than waited with.
  void Write(const std::string& bytes) const;
  int Subscribers() const;

 private:
  std::shared_ptr<const int32_t> entity_;
};

class RosNode {
 public:
  // It follows ROS_DOMAIN_ID, ROS_LOCALHOST_ONLY, ROS_AUTOMATIC_DISCOVERY_RANGE and CYCLONEDDS_URI.
  static absl::StatusOr<std::unique_ptr<RosNode>> Join();
  RosNode(uint32_t domain_id, int32_t domain);
  RosNode(const RosNode&) = delete;
  RosNode& operator=(const RosNode&) = delete;
  ~RosNode();

  absl::StatusOr<RosEndpoint> Subscribe(const RosTopic& topic, const RosQuality& quality);
  absl::StatusOr<RosEndpoint> Advertise(const RosTopic& topic, const RosQuality& quality) const;

  // Returns when a message has come, or after `patience`. It says whether others' topics have changed.
  bool Wait(std::chrono::duration<double> patience);

  // The topics that others write, and those that they read.
  std::vector<RosTopic> Published() const;
  std::vector<RosTopic> Subscribed() const;
  bool IsPublishedReliably(const RosTopic& topic) const;

  uint32_t domain_id() const { return domain_id_; }

 private:
  struct Peer {
    RosTopic topic;
    bool reliable = false;
  };
  struct Peers {
    int32_t reader = 0;
    std::map<uint64_t, Peer> by_handle;
  };

  absl::StatusOr<RosEndpoint> Open(const RosTopic& topic, const RosQuality& quality, bool reads) const;
  bool Follow(Peers& peers) const;
  static std::vector<RosTopic> TopicsOf(const Peers& peers);

  uint32_t domain_id_;
  int32_t domain_;
  int32_t participant_;
  int32_t wait_set_;
  Peers writers_;
  Peers readers_;
};

template <typename Message>
RosTopic TopicOf(std::string name) {
  return {std::move(name), std::string(Message::kType)};
}

}  // namespace covey
