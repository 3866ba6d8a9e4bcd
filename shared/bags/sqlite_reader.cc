// Reads rosbag2's SQLite files, whose tables are topics(id, name, type, serialization_format, ...) and
// messages(id, topic_id, timestamp, data). It writes nothing, in the file or beside it.
#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_format.h>
#include <sqlite3.h>

#include <algorithm>
#include <map>
#include <utility>

#include "shared/bags/bag_file.h"
#include "shared/bags/sqlite_salvage.h"
#include "shared/ros/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using Connection = std::unique_ptr<sqlite3, decltype(&sqlite3_close)>;
using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

// The newest messages of a recorder that crashed are in its write-ahead log, which an immutable file would not have.
bool HasWriteAheadLog(const std::filesystem::path& path) {
  std::error_code error;
  return std::filesystem::file_size(std::filesystem::canonical(path, error) += "-wal", error) > 0 && !error;
}

Connection OpenUntouched(const std::filesystem::path& path) {
  std::string uri = "file:";
  for (const uint8_t byte : path.string()) absl::StrAppendFormat(&uri, "%%%02X", byte);
  uri += HasWriteAheadLog(path) ? "?vfs=unix-none" : "?immutable=1";
  sqlite3* opened = nullptr;
  sqlite3_open_v2(uri.c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);  // One could run for ever.
  sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
  sqlite3_drop_modules(opened, nullptr);
  sqlite3_limit(opened, SQLITE_LIMIT_LENGTH, kMaxRosMessageBytes);
  // With this the log's index is in memory, and not in a file of its own.
  sqlite3_exec(opened, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA cell_size_check = ON", nullptr, nullptr, nullptr);
  return {opened, sqlite3_close};
}

std::string BytesAt(const Statement& row, int column) {
  const auto* const bytes = static_cast<const char*>(sqlite3_column_blob(row.get(), column));
  return bytes == nullptr ? "" : std::string(bytes, sqlite3_column_bytes(row.get(), column));
}

template <typename T>
const T* ColumnOf(const std::optional<std::vector<SalvagedValue>>& row, size_t column) {
  return row && column < row->size() ? std::get_if<T>(&(*row)[column]) : nullptr;
}

class SqliteReader final : public BagFile {
 public:
  explicit SqliteReader(BinaryFile file) : file_(std::move(file)), connection_(OpenUntouched(file_.path())) {}

  absl::Status Start() {
    const Statement topics = Prepare("SELECT id, name, type, serialization_format FROM topics");
    int result = topics ? SQLITE_ROW : sqlite3_errcode(connection_.get());
    while (topics && (result = sqlite3_step(topics.get())) == SQLITE_ROW) {
      COVEY_RETURN_IF_ERROR(
          AddTopic(sqlite3_column_int64(topics.get(), 0), BytesAt(topics, 1), BytesAt(topics, 2), BytesAt(topics, 3)));
    }
    if (result == SQLITE_DONE) {
      rows_ = Prepare("SELECT id, topic_id, timestamp FROM messages ORDER BY id");
      if (rows_) data_ = Prepare("SELECT data FROM messages WHERE id = ?");
      if (!data_) result = sqlite3_errcode(connection_.get());
    }
    if (result == SQLITE_ERROR) return absl::InvalidArgumentError("is a SQLite file, but has not the tables of a bag");
    // SQLite takes what is missing of a last page for zeros.
    if (!data_ || SqliteSalvage(file_).EndsWithinPage()) return BeginSalvage();
    if (HasWriteAheadLog(file_.path())) NoteDamage("was not closed by its recorder; it is used as far as it goes");
    const Statement last = Prepare("SELECT max(id) FROM messages");
    if (last && sqlite3_step(last.get()) == SQLITE_ROW) final_id_ = sqlite3_column_int64(last.get(), 0);
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<BagMessage>> Next(const TopicFilter& wanted) override {
    while (rows_) {
      int result = sqlite3_step(rows_.get());
      if (result == SQLITE_DONE) rows_.reset();
      if (result == SQLITE_ROW) {
        const int64_t id = sqlite3_column_int64(rows_.get(), 0);
        const auto topic = topics_.find(sqlite3_column_int64(rows_.get(), 1));
        const bool is_wanted = topic != topics_.end() && wanted(topic->second);
        result = id <= last_id_ ? SQLITE_CORRUPT : is_wanted ? Fetch(id) : SQLITE_DONE;
        if (result == SQLITE_ROW || result == SQLITE_DONE) last_id_ = id;
        if (result == SQLITE_ROW) {
          return BagMessage{topic->second, sqlite3_column_double(rows_.get(), 2) * 1e-9, BytesAt(data_, 0)};
        }
      }
      if (result == SQLITE_TOOBIG) {
        return absl::OutOfRangeError(
            absl::StrCat("a message is over the limit of ", kMaxRosMessageBytes >> 20, " MiB"));
      }
      if (result != SQLITE_DONE) COVEY_RETURN_IF_ERROR(BeginSalvage());
    }
    return NextSalvaged(wanted);
  }

  double fraction_read() const override {
    return std::clamp(static_cast<double>(last_id_) / std::max<int64_t>(final_id_, 1), 0.0, 1.0);
  }

 private:
  // Null on failure.
  Statement Prepare(const char* sql) const {
    sqlite3_stmt* statement = nullptr;
    sqlite3_prepare_v2(connection_.get(), sql, -1, &statement, nullptr);
    return {statement, sqlite3_finalize};
  }

  int Fetch(int64_t id) {
    sqlite3_reset(data_.get());
    sqlite3_bind_int64(data_.get(), 1, id);
    return sqlite3_step(data_.get());
  }

  absl::Status AddTopic(int64_t id, const std::string& name, const std::string& type, const std::string& format) {
    if (topics_.size() >= kMaxRosTopics) {
      return absl::OutOfRangeError(absl::StrCat("is over the limit of ", kMaxRosTopics, " topics"));
    }
    COVEY_ASSIGN_OR_RETURN(topics_[id],
                           TopicOfBag(name, format == "cdr" ? type : type + " as " + format.substr(0, 32)));
    return absl::OkStatus();
  }

  // Rows are told apart by the kinds of their values.
  absl::Status BeginSalvage() {
    NoteDamage("is cut off or damaged; it is used as far as it goes");
    rows_.reset();
    salvage_.emplace(file_);
    for (const SqliteSalvage::Place& place : salvage_->FindRows()) {
      const auto row = salvage_->Read(place, /*only_start=*/true);
      const auto* const format = ColumnOf<std::string>(row, 3);
      if (format == nullptr) continue;
      if (ColumnOf<int64_t>(row, 1) != nullptr && ColumnOf<int64_t>(row, 2) != nullptr) salvaged_.push_back(place);
      const auto* const name = ColumnOf<std::string>(row, 1);
      const auto* const type = ColumnOf<std::string>(row, 2);
      if (*format == "cdr" && name != nullptr && type != nullptr) {
        COVEY_RETURN_IF_ERROR(AddTopic(place.id, *name, *type, *format));
      }
    }
    if (!salvaged_.empty()) final_id_ = salvaged_.back().id;
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<BagMessage>> NextSalvaged(const TopicFilter& wanted) {
    while (next_salvaged_ < salvaged_.size()) {
      const SqliteSalvage::Place& place = salvaged_[next_salvaged_++];
      if (place.id <= last_id_) continue;
      last_id_ = place.id;
      const auto start = salvage_->Read(place, /*only_start=*/true);
      const auto* const topic_id = ColumnOf<int64_t>(start, 1);
      const auto topic = topic_id == nullptr ? topics_.end() : topics_.find(*topic_id);
      if (topic == topics_.end() || !wanted(topic->second)) continue;
      salvaged_bytes_ += place.bytes;  // Rows that share pages could be read for ever.
      if (salvaged_bytes_ > 2 * file_.size()) break;
      const auto row = salvage_->Read(place, /*only_start=*/false);
      const auto* const logged_ns = ColumnOf<int64_t>(row, 2);
      const auto* const bytes = ColumnOf<std::string>(row, 3);
      if (logged_ns != nullptr && bytes != nullptr) return BagMessage{topic->second, *logged_ns * 1e-9, *bytes};
    }
    return std::nullopt;
  }

  BinaryFile file_;
  Connection connection_;
  Statement rows_{nullptr, sqlite3_finalize};  // Null once SQLite has given all that it can.
  Statement data_{nullptr, sqlite3_finalize};
  std::map<int64_t, RosTopic> topics_;
  int64_t last_id_ = INT64_MIN;  // Of the last message passed.
  int64_t final_id_ = 0;

  std::optional<SqliteSalvage> salvage_;
  std::vector<SqliteSalvage::Place> salvaged_;
  size_t next_salvaged_ = 0;
  uint64_t salvaged_bytes_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<BagFile>> ReadSqliteBag(BinaryFile file) {
  auto reader = std::make_unique<SqliteReader>(std::move(file));
  COVEY_RETURN_IF_ERROR(reader->Start());
  return reader;
}

}  // namespace covey
