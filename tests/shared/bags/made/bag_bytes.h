// Bags' files as rosbag2 writes them. They share no code with covey's own writer.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "shared/bags/bag_file.h"

namespace covey {

struct McapForm {
  std::string compression;    // Any but "zstd" and "lz4" is only named.
  size_t chunk_messages = 8;  // Zero for no chunks.
  bool checksums = true;
};

// With no index.
std::string AsMcap(std::span<const BagMessage> messages, const McapForm& form = {});
std::string McapRecordOf(int code, std::string_view body);
std::string McapChunkOf(std::string_view records, const McapForm& form);

std::string AsSqlite(std::span<const BagMessage> messages, int page_bytes = 1024);
// Leaves `path` as a crash would, with the messages after the first `settled` only in its write-ahead log.
void WriteCrashedSqlite(const std::filesystem::path& path, std::span<const BagMessage> messages, size_t settled);

std::string AsZstd(std::string_view bytes);

}  // namespace covey
