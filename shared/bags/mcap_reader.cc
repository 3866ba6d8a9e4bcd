// Reads an MCAP file from its start, with no use of its index, which a recorder that crashed never wrote.
#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "shared/bags/bag_file.h"
#include "shared/bags/decompressor.h"
#include "shared/bags/mcap.h"
#include "shared/ros/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

std::string_view TakeString(ByteCursor& cursor) { return cursor.Take(cursor.LittleEndian(4)); }

class McapReader final : public BagFile {
 public:
  explicit McapReader(BinaryFile file) : file_(std::move(file)) {}

  absl::StatusOr<std::optional<BagMessage>> Next(const TopicFilter& wanted) override {
    while (!ended_ || !records_.rest().empty()) {
      if (records_.rest().empty()) {
        COVEY_RETURN_IF_ERROR(LoadRecords());
        continue;
      }
      const auto code = static_cast<McapRecord>(records_.LittleEndian(1));
      ByteCursor body(records_.Take(records_.LittleEndian(8)));
      if (records_.overrun()) {
        NoteDamage(absl::StrCat("is damaged before byte ", offset_, ", and some messages are left out"));
      } else if (code == McapRecord::kSchema || code == McapRecord::kChannel) {
        COVEY_RETURN_IF_ERROR(Define(code, body));
      } else if (code == McapRecord::kMessage) {
        const auto channel = channels_.find(body.LittleEndian(2));
        body.Take(4);  // Its sequence number.
        const double logged_s = static_cast<double>(body.LittleEndian(8)) * 1e-9;
        body.Take(8);  // When it was published.
        if (channel == channels_.end() || !wanted(channel->second)) continue;
        return BagMessage{channel->second, logged_s, std::string(body.rest())};
      }
    }
    return std::nullopt;
  }

  double fraction_read() const override {
    const double in_chunk = static_cast<double>(records_.rest().size()) / std::max<size_t>(buffer_.size(), 1);
    return std::lerp<double>(offset_, record_offset_, in_chunk) / file_.size();
  }

 private:
  // Puts the file's next record in `records_`; or for a chunk, those in it.
  absl::Status LoadRecords() {
    record_offset_ = offset_;
    const std::string head = file_.Read(offset_, kMcapRecordHeadBytes);
    ByteCursor cursor(head);
    const auto code = static_cast<McapRecord>(cursor.LittleEndian(1));
    const uint64_t stated = cursor.LittleEndian(8);
    const uint64_t left = file_.size() - std::min(file_.size(), offset_ + head.size());
    const uint64_t length = std::min(stated, left);
    offset_ += head.size() + length;
    const bool is_cut = cursor.overrun() || code == McapRecord::kNone || stated > left;
    ended_ = is_cut || code == McapRecord::kDataEnd || code == McapRecord::kFooter;
    if (is_cut) NoteDamage("is cut off; it is used as far as it goes");
    if (code < McapRecord::kSchema || code > McapRecord::kChunk) return absl::OkStatus();
    if (length > kMaxBagChunkBytes) {
      return absl::OutOfRangeError(absl::StrCat("a record is over the limit of ", kMaxBagChunkBytes >> 20, " MiB"));
    }
    buffer_ = file_.Read(record_offset_, head.size() + length);
    const absl::Status status = code == McapRecord::kChunk ? Unpack(is_cut) : absl::OkStatus();
    records_ = ByteCursor(buffer_);
    return status;
  }

  absl::Status Unpack(bool is_cut) {
    const std::string stored = std::exchange(buffer_, {});
    ByteCursor chunk(stored);
    chunk.Take(kMcapRecordHeadBytes + 24);  // The times of its messages, and their size.
    const uint64_t crc = chunk.LittleEndian(4);
    const std::string compression(TakeString(chunk));
    const std::string_view packed = chunk.Take(chunk.LittleEndian(8));
    absl::Status status;
    if (compression.empty()) {
      buffer_ = packed;
    } else if (compression == "zstd" || compression == "lz4") {
      status =
          Decompressor(compression == "lz4" ? Codec::kLz4 : Codec::kZstd).Append(packed, kMaxBagChunkBytes, buffer_);
    } else if (chunk.overrun() || !std::ranges::all_of(compression, absl::ascii_isgraph)) {
      status = absl::DataLossError("the name of its compression is damaged");
    } else {
      return absl::InvalidArgumentError("a chunk is compressed with " + compression.substr(0, 32) +
                                        ", not zstd or lz4");
    }
    if (absl::IsOutOfRange(status)) return status;
    const bool fails_check = crc != 0 && !is_cut && Crc32(buffer_) != crc;
    unpacked_bytes_ += buffer_.size();
    if (fails_check) buffer_.clear();
    if (fails_check || !status.ok()) {
      NoteDamage(absl::StrCat("is damaged in the chunk at byte ", record_offset_, ", whose messages are left out"));
    }
    return CheckExpansion(unpacked_bytes_, file_.size());
  }

  absl::Status Define(McapRecord code, ByteCursor& body) {
    const uint64_t id = body.LittleEndian(2);
    if (code == McapRecord::kSchema) {
      types_[id] = TakeString(body).substr(0, kMaxRosStringBytes + 1);
      return absl::OkStatus();
    }
    std::string type = types_[body.LittleEndian(2)];
    const std::string_view name = TakeString(body);
    const std::string_view encoding = TakeString(body);
    if (encoding != "cdr") absl::StrAppend(&type, " as ", std::string(encoding.substr(0, 32)));
    COVEY_ASSIGN_OR_RETURN(channels_[id], TopicOfBag(name, type));
    return absl::OkStatus();
  }

  BinaryFile file_;
  uint64_t offset_ = kMcapMagic.size();  // Of the next record to load.
  uint64_t record_offset_ = offset_;     // Of the last.
  bool ended_ = false;
  uint64_t unpacked_bytes_ = 0;
  std::string buffer_;
  ByteCursor records_{buffer_};
  std::map<uint64_t, std::string> types_;
  std::map<uint64_t, RosTopic> channels_;
};

}  // namespace

std::unique_ptr<BagFile> ReadMcap(BinaryFile file) { return std::make_unique<McapReader>(std::move(file)); }

}  // namespace covey
