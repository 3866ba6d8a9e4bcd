// A ROS 2 node as the network sees it, on Fast DDS. It uses only UDP on 127.0.0.1.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tests/ros2/stand_in/wire.h"

namespace covey::stand_in {

struct Qos {
  int depth = 10;
  bool reliable = true;
  bool transient_local = false;
};

// From rmw's qos_profiles.h and tf2_ros's qos.hpp.
inline constexpr Qos kDefaultQos;
inline constexpr Qos kSensorDataQos{.depth = 5, .reliable = false};
inline constexpr Qos kTfQos{.depth = 100};
inline constexpr Qos kLatchedQos{.depth = 1, .transient_local = true};

// Topics have their full ROS names, such as /robot1/scan, and each is either advertised or subscribed to, once. Not
// thread-safe.
class Node {
 public:
  // Throws unless loopback is the only network interface.
  explicit Node(int domain);
  ~Node();

  template <typename Message>
  void Advertise(const std::string& topic, const Qos& qos) {
    AddWriter(topic, Message::kType, qos);
  }
  template <typename Message>
  void Subscribe(const std::string& topic, const Qos& qos) {
    AddReader(topic, Message::kType, qos);
  }

  template <typename Message>
  void Publish(const std::string& topic, const Message& message) {
    Write(topic, ToWire(message));
  }
  // What has come since the last call, oldest first.
  template <typename Message>
  std::vector<Message> Take(const std::string& topic) {
    std::vector<Message> messages;
    while (std::optional<std::string> bytes = Read(topic)) messages.push_back(FromWire<Message>(*std::move(bytes)));
    return messages;
  }

  // Those whose type and QoS have matched, including any that have gone since.
  int SubscribersSeen(const std::string& topic) const;
  int PublishersSeen(const std::string& topic) const;

 private:
  struct Entities;

  void AddWriter(const std::string& topic, const char* type, const Qos& qos);
  void AddReader(const std::string& topic, const char* type, const Qos& qos);
  void Write(const std::string& topic, std::string bytes);
  std::optional<std::string> Read(const std::string& topic);

  std::unique_ptr<Entities> entities_;
};

}  // namespace covey::stand_in
