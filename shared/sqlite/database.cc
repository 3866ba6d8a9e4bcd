#include "shared/sqlite/database.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_replace.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <map>
#include <string>
#include <system_error>
#include <utility>

#include "shared/status/status.h"

namespace covey {
namespace {

// Somebody reading the file with another tool holds it only for moments.
constexpr int kBusyTimeoutMs = 5000;
// The log grows for as long as somebody reads, and is cut back to this afterwards.
constexpr int kIdleLogBytes = 8 << 20;

struct Binder {
  sqlite3_stmt* statement;
  int index;

  // SQLite takes a null pointer, which an empty view may hold, for NULL.
  static const char* DataOf(std::string_view view) { return view.empty() ? "" : view.data(); }

  int operator()(std::nullopt_t /*null*/) const { return sqlite3_bind_null(statement, index); }
  int operator()(int64_t value) const { return sqlite3_bind_int64(statement, index, value); }
  int operator()(double value) const { return sqlite3_bind_double(statement, index, value); }
  int operator()(std::string_view text) const {
    return sqlite3_bind_text64(statement, index, DataOf(text), text.size(), SQLITE_STATIC, SQLITE_UTF8);
  }
  int operator()(Blob blob) const {
    return sqlite3_bind_blob64(statement, index, DataOf(blob.bytes), blob.bytes.size(), SQLITE_STATIC);
  }
};

bool HasBytes(const std::filesystem::path& file) {
  std::error_code error;
  return std::filesystem::file_size(file, error) > 0 && !error;
}

bool IsEmptyFile(const std::filesystem::path& file) {
  std::error_code error;
  return std::filesystem::file_size(file, error) == 0;
}

absl::Status CannotOpen(const std::filesystem::path& file, int error) {
  return absl::InvalidArgumentError(absl::StrCat(file.string(), ": ", std::generic_category().message(error)));
}

}  // namespace

std::filesystem::path LogOf(const std::filesystem::path& file) {
  std::error_code error;
  const std::filesystem::path real = std::filesystem::weakly_canonical(file, error);
  return (error ? file : real).string() + "-wal";
}

bool Row::IsNull(int column) const { return sqlite3_column_type(statement_, column) == SQLITE_NULL; }
int64_t Row::Integer(int column) const { return sqlite3_column_int64(statement_, column); }
double Row::Real(int column) const { return sqlite3_column_double(statement_, column); }

std::string_view Row::Bytes(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {data, static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
}

struct Database::Connection {
  std::string file;
  absl::StatusCode damage_code = absl::StatusCode::kInvalidArgument;
  int lock = -1;
  sqlite3* handle = nullptr;
  std::map<std::string, sqlite3_stmt*, std::less<>> statements;

  ~Connection() {
    for (const auto& [sql, statement] : statements) sqlite3_finalize(statement);
    sqlite3_close(handle);
    if (lock >= 0) close(lock);  // Last, since closing any descriptor of a file drops SQLite's own locks on it.
  }

  absl::Status Check(int result) const {
    if (result == SQLITE_OK || result == SQLITE_DONE) return absl::OkStatus();
    const std::string message = absl::StrCat(file, ": ", sqlite3_errmsg(handle));
    if (result == SQLITE_NOTADB) return {damage_code, message + "; check the path, or restore a backup"};
    if (result == SQLITE_CORRUPT) return {damage_code, message + "; it is damaged or cut short, so restore a backup"};
    if (result == SQLITE_FULL) return absl::InternalError(message + "; make room on its disk");
    return result == SQLITE_CANTOPEN ? absl::InvalidArgumentError(message) : absl::InternalError(message);
  }

  absl::Status RunScript(const std::string& sql) const {
    return Check(sqlite3_exec(handle, sql.c_str(), nullptr, nullptr, nullptr));
  }

  absl::StatusOr<sqlite3_stmt*> Compile(std::string_view sql) {
    if (const auto found = statements.find(sql); found != statements.end()) return found->second;
    sqlite3_stmt* statement = nullptr;
    COVEY_RETURN_IF_ERROR(
        Check(sqlite3_prepare_v2(handle, sql.data(), static_cast<int>(sql.size()), &statement, nullptr)));
    statements.emplace(sql, statement);
    return statement;
  }
};

Database::Database(std::unique_ptr<Connection> connection) : connection_(std::move(connection)) {}
Database::Database(Database&& other) noexcept = default;
Database& Database::operator=(Database&& other) noexcept = default;
Database::~Database() = default;

absl::StatusOr<Database> Database::Open(const std::filesystem::path& file, const Schema& schema) {
  auto connection = std::make_unique<Connection>();
  connection->file = file.string();
  const bool existed = access(file.c_str(), F_OK) == 0;
  connection->lock = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644);
  if (connection->lock < 0) return CannotOpen(file, errno);
  if (flock(connection->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return absl::FailedPreconditionError(absl::StrCat(file.string(), ": in use by another covey process"));
  }
  const bool has_log = HasBytes(LogOf(file));
  if (existed && has_log && IsEmptyFile(file)) {
    return absl::InvalidArgumentError(
        absl::StrCat(file.string(),
                     ": is empty but has a log, so it was cut short; restore a backup, or remove it to start afresh"));
  }
  // With a folder before it, no name can mean ":memory:" or a URI.
  const std::filesystem::path plain = std::filesystem::path(".") / file;
  COVEY_RETURN_IF_ERROR(
      connection->Check(sqlite3_open_v2(plain.c_str(), &connection->handle, SQLITE_OPEN_READWRITE, nullptr)));
  sqlite3_busy_timeout(connection->handle, kBusyTimeoutMs);
  Database database(std::move(connection));
  // Closing a file that is refused would otherwise move the log of a crash into it.
  sqlite3_db_config(database.connection_->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, has_log ? 1 : 0, nullptr);
  COVEY_RETURN_IF_ERROR(database.Upgrade(schema));
  sqlite3_db_config(database.connection_->handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);
  return database;
}

absl::StatusOr<Database> Database::OpenToRead(const std::filesystem::path& file, const Schema& schema) {
  auto connection = std::make_unique<Connection>();
  connection->file = file.string();
  connection->damage_code = absl::StatusCode::kDataLoss;
  std::error_code error;
  const std::filesystem::path real = std::filesystem::canonical(file, error);
  if (error) return CannotOpen(file, error.value());
  if (!std::filesystem::is_regular_file(real, error)) return absl::InvalidArgumentError(file.string() + ": not a file");
  if (IsEmptyFile(real)) return absl::DataLossError(file.string() + ": is empty; check the path, or restore a backup");

  std::string uri = "file:" + absl::StrReplaceAll(real.string(), {{"%", "%25"}, {"?", "%3F"}, {"#", "%23"}});
  // SQLite would make a log and leave it behind, or fail in a folder that cannot be written.
  const auto has_log = [&] { return std::filesystem::exists(LogOf(real), error); };
  if (!has_log()) {
    connection->lock = open(real.c_str(), O_RDONLY | O_CLOEXEC);
    if (connection->lock < 0) return CannotOpen(file, errno);
    const bool is_in_use = flock(connection->lock, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (is_in_use && !has_log()) {
      return absl::FailedPreconditionError(
          file.string() + ": in use by a covey process that is starting, or has it by another name; try again by that");
    }
    if (!has_log()) uri += "?immutable=1";
  }
  COVEY_RETURN_IF_ERROR(connection->Check(
      sqlite3_open_v2(uri.c_str(), &connection->handle, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr)));
  sqlite3_busy_timeout(connection->handle, kBusyTimeoutMs);
  Database database(std::move(connection));
  COVEY_RETURN_IF_ERROR(database.VersionOf(schema).status());
  return database;
}

absl::StatusOr<Database> Database::UpgradedCopy(const Schema& schema) {
  auto copy = std::make_unique<Connection>();
  copy->file = connection_->file;
  copy->damage_code = connection_->damage_code;
  COVEY_RETURN_IF_ERROR(copy->Check(sqlite3_open_v2("", &copy->handle, SQLITE_OPEN_READWRITE, nullptr)));
  sqlite3_backup* const backup = sqlite3_backup_init(copy->handle, "main", connection_->handle, "main");
  if (backup == nullptr) return copy->Check(sqlite3_errcode(copy->handle));
  const int stepped = sqlite3_backup_step(backup, -1);
  sqlite3_backup_finish(backup);
  COVEY_RETURN_IF_ERROR(copy->Check(stepped));
  Database database(std::move(copy));
  COVEY_RETURN_IF_ERROR(database.Upgrade(schema));
  return database;
}

absl::StatusOr<int64_t> Database::VersionOf(const Schema& schema) {
  COVEY_ASSIGN_OR_RETURN(const int64_t application_id, QueryInteger("PRAGMA application_id"));
  COVEY_ASSIGN_OR_RETURN(const int64_t version, QueryInteger("PRAGMA user_version"));
  COVEY_ASSIGN_OR_RETURN(const int64_t objects, QueryInteger("SELECT count(*) FROM sqlite_schema"));
  const bool blank = application_id == 0 && version == 0 && objects == 0;
  if (!blank && (application_id != schema.application_id || version < 0)) {
    return absl::InvalidArgumentError(absl::StrCat(connection_->file, ": not a covey ", std::string(schema.name)));
  }
  const int64_t newest = std::ssize(schema.migrations);
  if (version > newest) {
    return absl::InvalidArgumentError(absl::StrCat(connection_->file, ": written by a newer covey (schema ", version,
                                                   "; this one reads up to ", newest, "); upgrade covey"));
  }
  return version;
}

absl::Status Database::Upgrade(const Schema& schema) {
  COVEY_ASSIGN_OR_RETURN(const int64_t version, VersionOf(schema));
  const int64_t newest = std::ssize(schema.migrations);
  COVEY_RETURN_IF_ERROR(connection_->RunScript(
      absl::StrCat("PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = ", kIdleLogBytes,
                   "; PRAGMA foreign_keys = ON; PRAGMA synchronous = ", schema.sync_each_commit ? "FULL" : "NORMAL")));
  if (version == newest) return absl::OkStatus();
  return Transaction([&] {
    for (const std::string_view migration : schema.migrations.subspan(version)) {
      COVEY_RETURN_IF_ERROR(connection_->RunScript(std::string(migration)));
    }
    return connection_->RunScript(
        absl::StrCat("PRAGMA application_id = ", schema.application_id, "; PRAGMA user_version = ", newest));
  });
}

absl::Status Database::Execute(std::string_view sql, std::initializer_list<SqlValue> values) {
  return Query(sql, values, [](const Row&) { return absl::OkStatus(); });
}

absl::Status Database::Query(std::string_view sql, std::initializer_list<SqlValue> values,
                             absl::FunctionRef<absl::Status(const Row&)> visit) {
  COVEY_ASSIGN_OR_RETURN(sqlite3_stmt* const statement, connection_->Compile(sql));
  const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_reset)> reset(statement, sqlite3_reset);
  int index = 0;
  for (const SqlValue& value : values) {
    COVEY_RETURN_IF_ERROR(connection_->Check(std::visit(Binder{statement, ++index}, value)));
  }
  int result = sqlite3_step(statement);
  for (; result == SQLITE_ROW; result = sqlite3_step(statement)) {
    COVEY_RETURN_IF_ERROR(At(connection_->file, visit(Row(statement))));
  }
  return connection_->Check(result);
}

absl::StatusOr<int64_t> Database::QueryInteger(std::string_view sql, std::initializer_list<SqlValue> values) {
  int64_t value = 0;
  COVEY_RETURN_IF_ERROR(Query(sql, values, [&](const Row& row) {
    value = row.Integer(0);
    return absl::OkStatus();
  }));
  return value;
}

absl::Status Database::Transaction(absl::FunctionRef<absl::Status()> body) {
  COVEY_RETURN_IF_ERROR(Execute("BEGIN IMMEDIATE"));
  absl::Status status = body();
  if (status.ok()) status = Execute("COMMIT");
  // After some errors SQLite has rolled back already.
  if (!status.ok()) Execute("ROLLBACK").IgnoreError();
  return status;
}

}  // namespace covey
