#include "shared/sqlite/database.h"

#include <absl/strings/str_cat.h>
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

}  // namespace

bool Row::IsNull(int column) const { return sqlite3_column_type(statement_, column) == SQLITE_NULL; }
int64_t Row::Integer(int column) const { return sqlite3_column_int64(statement_, column); }
double Row::Real(int column) const { return sqlite3_column_double(statement_, column); }

std::string_view Row::Bytes(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {data, static_cast<size_t>(sqlite3_column_bytes(statement_, column))};
}

struct Database::Connection {
  std::string file;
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
    const bool unusable = result == SQLITE_NOTADB || result == SQLITE_CORRUPT || result == SQLITE_CANTOPEN;
    return {unusable ? absl::StatusCode::kInvalidArgument : absl::StatusCode::kInternal,
            absl::StrCat(file, ": ", sqlite3_errmsg(handle))};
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
  connection->lock = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644);
  if (connection->lock < 0) {
    return absl::InvalidArgumentError(absl::StrCat(file.string(), ": ", std::generic_category().message(errno)));
  }
  if (flock(connection->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return absl::FailedPreconditionError(absl::StrCat(file.string(), ": in use by another covey process"));
  }
  // With a folder before it, no name can mean ":memory:" or a URI.
  const std::filesystem::path plain = std::filesystem::path(".") / file;
  COVEY_RETURN_IF_ERROR(
      connection->Check(sqlite3_open_v2(plain.c_str(), &connection->handle, SQLITE_OPEN_READWRITE, nullptr)));
  sqlite3_busy_timeout(connection->handle, kBusyTimeoutMs);
  Database database(std::move(connection));
  COVEY_RETURN_IF_ERROR(database.Upgrade(schema));
  return database;
}

absl::Status Database::Upgrade(const Schema& schema) {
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
  COVEY_RETURN_IF_ERROR(
      connection_->RunScript(absl::StrCat("PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON; PRAGMA synchronous = ",
                                          schema.sync_each_commit ? "FULL" : "NORMAL")));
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
