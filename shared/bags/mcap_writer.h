// Makes the bytes of an MCAP file of ROS 2 messages: in chunks that are not compressed, and with an index.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "shared/ros/cdr.h"
#include "shared/ros/definition.h"

namespace covey {

// The file is what each `TakeChunk` returns, and then `Finish`. It can be read up to any of them.
class McapWriter {
 public:
  // A topic keeps the type of its first message.
  template <typename Message>
  void Add(const std::string& topic, double logged_s, const Message& message) {
    if (!channels_.contains(topic)) Define(topic, Message::kType, DefinitionWriter::Write<Message>());
    AddMessage(channels_.at(topic), logged_s, ToCdr(message));
  }

  size_t chunk_bytes() const { return chunk_.size(); }
  std::string TakeChunk();
  std::string Finish();

 private:
  struct Channel {
    uint16_t id = 0;
    uint64_t messages = 0;
    std::string index;  // Of its messages in the chunk.
  };
  struct Span {
    uint64_t first_ns = UINT64_MAX;
    uint64_t last_ns = 0;
  };

  void Define(const std::string& topic, std::string_view type, const std::string& definition);
  void AddMessage(Channel& channel, double logged_s, std::string_view bytes);

  std::map<std::string, Channel> channels_;
  std::string chunk_;
  Span chunk_span_;
  Span file_span_;
  uint64_t offset_ = 0;  // How much has been taken.
  uint32_t chunks_ = 0;
  std::string schemas_;  // These three are the records of the summary.
  std::string channel_records_;
  std::string chunk_indexes_;
};

}  // namespace covey
