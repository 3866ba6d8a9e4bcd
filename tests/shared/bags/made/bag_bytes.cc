#include "tests/shared/bags/made/bag_bytes.h"

#include <lz4frame.h>
#include <sqlite3.h>
#include <zlib.h>
#include <zstd.h>

#include <cmath>
#include <map>
#include <memory>
#include <stdexcept>

namespace covey {
namespace {

std::string Little(uint64_t value, size_t bytes) { return {reinterpret_cast<const char*>(&value), bytes}; }
std::string Counted(std::string_view text) { return Little(text.size(), 4).append(text); }
int64_t NanosecondsOf(const BagMessage& message) { return std::llround(message.logged_s * 1e9); }

std::string AsLz4(std::string_view bytes) {
  std::string packed(LZ4F_compressFrameBound(bytes.size(), nullptr), '\0');
  packed.resize(LZ4F_compressFrame(packed.data(), packed.size(), bytes.data(), bytes.size(), nullptr));
  return packed;
}

class BagDatabase {
 public:
  BagDatabase(const std::string& path, const std::string& pragmas) {
    sqlite3* opened = nullptr;
    sqlite3_open(path.c_str(), &opened);
    connection_.reset(opened);
    Run(pragmas + R"(;
      CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT NOT NULL, type TEXT NOT NULL,
                          serialization_format TEXT NOT NULL, offered_qos_profiles TEXT NOT NULL);
      CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER NOT NULL, timestamp INTEGER NOT NULL,
                            data BLOB NOT NULL);
      CREATE INDEX timestamp_idx ON messages (timestamp ASC))");
  }

  void Add(std::span<const BagMessage> messages) {
    for (const BagMessage& message : messages) {
      const auto [topic, is_new] = ids_.try_emplace(message.topic, std::to_string(ids_.size() + 1));
      if (is_new) {
        Run("INSERT INTO topics VALUES (" + topic->second + ", '" + message.topic.name + "', '" + message.topic.type +
            "', 'cdr', '')");
      }
      const std::string sql = "INSERT INTO messages VALUES (NULL, " + topic->second + ", " +
                              std::to_string(NanosecondsOf(message)) + ", ?)";
      sqlite3_stmt* insert = nullptr;
      sqlite3_prepare_v2(get(), sql.c_str(), -1, &insert, nullptr);
      sqlite3_bind_blob64(insert, 1, message.bytes.data(), message.bytes.size(), nullptr);
      sqlite3_step(insert);
      Check(sqlite3_finalize(insert));
    }
  }

  void Run(const std::string& sql) const { Check(sqlite3_exec(get(), sql.c_str(), nullptr, nullptr, nullptr)); }
  sqlite3* get() const { return connection_.get(); }

 private:
  void Check(int result) const {
    if (result != SQLITE_OK) throw std::runtime_error(sqlite3_errmsg(get()));
  }

  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> connection_{nullptr, sqlite3_close};
  std::map<RosTopic, std::string> ids_;
};

}  // namespace

std::string McapRecordOf(int code, std::string_view body) {
  return (Little(code, 1) + Little(body.size(), 8)).append(body);
}

std::string McapChunkOf(std::string_view records, const McapForm& form) {
  const std::string packed = form.compression == "zstd"  ? AsZstd(records)
                             : form.compression == "lz4" ? AsLz4(records)
                                                         : std::string(records);
  const uint64_t crc = form.checksums ? crc32_z(0, reinterpret_cast<const Bytef*>(records.data()), records.size()) : 0;
  return McapRecordOf(6, Little(0, 8) + Little(INT64_MAX, 8) + Little(records.size(), 8) + Little(crc, 4) +
                             Counted(form.compression) + Little(packed.size(), 8) + packed);
}

std::string AsMcap(std::span<const BagMessage> messages, const McapForm& form) {
  const std::string magic = "\x89MCAP0\r\n";
  std::string file = magic + McapRecordOf(1, Counted("ros2") + Counted("test"));
  std::map<RosTopic, std::string> ids;
  std::string records;
  for (size_t count = 0; const BagMessage& message : messages) {
    const auto [topic, is_new] = ids.try_emplace(message.topic, Little(ids.size() + 1, 2));
    const std::string& id = topic->second;
    if (is_new) {
      records += McapRecordOf(3, id + Counted(message.topic.type) + Counted("ros2msg") + Counted(""));
      records += McapRecordOf(4, id + id + Counted(message.topic.name) + Counted("cdr") + Counted(""));
    }
    const std::string time = Little(NanosecondsOf(message), 8);
    records += McapRecordOf(5, (id + Little(++count, 4)).append(time).append(time).append(message.bytes));
    if (form.chunk_messages > 0 && (count % form.chunk_messages == 0 || count == messages.size())) {
      file += McapChunkOf(records, form);
      records.clear();
    }
  }
  return file + records + McapRecordOf(15, Little(0, 4)) + McapRecordOf(2, std::string(20, '\0')) + magic;
}

std::string AsSqlite(std::span<const BagMessage> messages, int page_bytes) {
  BagDatabase database(":memory:", "PRAGMA page_size = " + std::to_string(page_bytes));
  database.Add(messages);
  sqlite3_int64 size = 0;
  const std::unique_ptr<uint8_t, decltype(&sqlite3_free)> bytes(sqlite3_serialize(database.get(), "main", &size, 0),
                                                                sqlite3_free);
  return {reinterpret_cast<const char*>(bytes.get()), static_cast<size_t>(size)};
}

void WriteCrashedSqlite(const std::filesystem::path& path, std::span<const BagMessage> messages, size_t settled) {
  BagDatabase database(path, "PRAGMA synchronous = OFF; PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0");
  sqlite3_db_config(database.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  database.Add(messages.first(settled));
  if (settled > 0) database.Run("PRAGMA wal_checkpoint(TRUNCATE)");
  database.Add(messages.subspan(settled));
}

std::string AsZstd(std::string_view bytes) {
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 1));
  return packed;
}

}  // namespace covey
