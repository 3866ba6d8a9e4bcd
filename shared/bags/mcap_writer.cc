#include "shared/bags/mcap_writer.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "shared/bags/mcap.h"

namespace covey {
namespace {

// How rosbag2 writes a latched topic's quality of service, so that `ros2 bag play` latches it too.
constexpr std::string_view kLatchedProfile =
    "- history: 1\n  depth: 1\n  reliability: 1\n  durability: 1\n  deadline: {sec: 0, nsec: 0}\n"
    "  lifespan: {sec: 0, nsec: 0}\n  liveliness: 1\n  liveliness_lease_duration: {sec: 0, nsec: 0}\n"
    "  avoid_ros_namespace_conventions: false";

template <size_t kBytes>
std::string Number(uint64_t value) {
  return {reinterpret_cast<const char*>(&value), kBytes};
}

// A string, a map or an array.
std::string Sized(std::string_view bytes) { return Number<4>(bytes.size()).append(bytes); }

std::string Record(McapRecord code, std::string_view body) {
  return (Number<1>(static_cast<uint8_t>(code)) + Number<8>(body.size())).append(body);
}

}  // namespace

// Each channel has a schema of its own, with its id.
void McapWriter::Define(const std::string& topic, std::string_view type, const std::string& definition) {
  const auto id = static_cast<uint16_t>(channels_.size() + 1);
  channels_[topic].id = id;
  const std::string quality =
      Sized("offered_qos_profiles") + Sized(topic.ends_with("/tf_static") ? kLatchedProfile : "");
  const std::string schema =
      Record(McapRecord::kSchema, Number<2>(id) + Sized(type) + Sized("ros2msg") + Sized(definition));
  const std::string channel =
      Record(McapRecord::kChannel, Number<2>(id) + Number<2>(id) + Sized(topic) + Sized("cdr") + Sized(quality));
  schemas_ += schema;
  channel_records_ += channel;
  chunk_ += schema + channel;
}

void McapWriter::AddMessage(Channel& channel, double logged_s, std::string_view bytes) {
  const auto time_ns = static_cast<uint64_t>(std::round(std::clamp(logged_s, 0.0, 9e9) * 1e9));
  for (Span* const span : {&chunk_span_, &file_span_}) {
    *span = {std::min(span->first_ns, time_ns), std::max(span->last_ns, time_ns)};
  }
  channel.index += Number<8>(time_ns) + Number<8>(chunk_.size());
  std::string body = Number<2>(channel.id) + Number<4>(++channel.messages) + Number<8>(time_ns) + Number<8>(time_ns);
  chunk_ += Record(McapRecord::kMessage, body.append(bytes));
}

std::string McapWriter::TakeChunk() {
  std::string bytes;
  if (offset_ == 0) bytes = std::string(kMcapMagic) + Record(McapRecord::kHeader, Sized("ros2") + Sized("covey"));
  if (!chunk_.empty()) {
    const std::string times = Number<8>(chunk_span_.first_ns) + Number<8>(chunk_span_.last_ns);
    const std::string size = Number<8>(chunk_.size());
    const size_t chunk_start = bytes.size();
    bytes += Record(McapRecord::kChunk, times + size + Number<4>(Crc32(chunk_)) + Sized("") + size + chunk_);
    const size_t index_start = bytes.size();
    std::string index_offsets;
    for (auto& [topic, channel] : channels_) {
      if (channel.index.empty()) continue;
      index_offsets += Number<2>(channel.id) + Number<8>(offset_ + bytes.size());
      bytes += Record(McapRecord::kMessageIndex, Number<2>(channel.id) + Sized(std::exchange(channel.index, {})));
    }
    chunk_indexes_ +=
        Record(McapRecord::kChunkIndex, times + Number<8>(offset_ + chunk_start) +
                                            Number<8>(index_start - chunk_start) + Sized(index_offsets) +
                                            Number<8>(bytes.size() - index_start) + Sized("") + size + size);
    ++chunks_;
    chunk_.clear();
    chunk_span_ = {};
  }
  offset_ += bytes.size();
  return bytes;
}

// A checksum of zero is none.
std::string McapWriter::Finish() {
  const std::string chunk = TakeChunk();
  const std::string data_end = Record(McapRecord::kDataEnd, Number<4>(0));
  uint64_t messages = 0;
  std::string counts;
  for (const auto& [topic, channel] : channels_) {
    messages += channel.messages;
    counts += Number<2>(channel.id) + Number<8>(channel.messages);
  }
  const std::string no_attachments_or_metadata = Number<8>(0);
  const std::string statistics = Number<8>(messages) + Number<2>(channels_.size()) + Number<4>(channels_.size()) +
                                 no_attachments_or_metadata + Number<4>(chunks_) +
                                 Number<8>(std::min(file_span_.first_ns, file_span_.last_ns)) +
                                 Number<8>(file_span_.last_ns) + Sized(counts);
  const std::string summary =
      schemas_ + channel_records_ + Record(McapRecord::kStatistics, statistics) + chunk_indexes_;
  const std::string footer = Number<8>(offset_ + data_end.size()) + Number<8>(0) + Number<4>(0);
  return chunk + data_end + summary + Record(McapRecord::kFooter, footer) + std::string(kMcapMagic);
}

}  // namespace covey
