// A SQLite file that one process writes, with a versioned schema.
#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <variant>

struct sqlite3_stmt;

namespace covey {

struct Schema {
  std::string_view name;       // What such a file is, for messages: "server database".
  int32_t application_id = 0;  // Tells it from other SQLite files.
  // Entry i takes a file from version i to version i + 1. Released entries never change; append another.
  std::span<const std::string_view> migrations;
  bool sync_each_commit = true;  // Otherwise a power cut, though not a crash, may lose the newest commits.
};

struct Blob {
  std::string_view bytes;
};

using SqlValue = std::variant<std::nullopt_t, int64_t, double, std::string_view, Blob>;

// One row of a result. It, and the views that it gives, last until the visitor returns.
class Row {
 public:
  explicit Row(sqlite3_stmt* statement) : statement_(statement) {}

  bool IsNull(int column) const;
  int64_t Integer(int column) const;
  double Real(int column) const;
  std::string_view Bytes(int column) const;  // Of text or a blob.

 private:
  sqlite3_stmt* statement_;
};

// Where SQLite keeps a file's newest commits, while it is open and after a crash.
std::filesystem::path LogOf(const std::filesystem::path& file);

// Not thread-safe. Errors name the file.
class Database {
 public:
  // Creates or upgrades the file, and holds it until destroyed. Refuses, untouched, a file that is in use, is of
  // another kind or has a newer schema.
  static absl::StatusOr<Database> Open(const std::filesystem::path& file, const Schema& schema);

  // Changes nothing, and does not disturb a process that has the file open. A file that none has, and that has no log,
  // is kept from them meanwhile. Its schema may be older than `schema`. Damage is reported as DataLoss.
  static absl::StatusOr<Database> OpenToRead(const std::filesystem::path& file, const Schema& schema);

  Database(Database&& other) noexcept;
  Database& operator=(Database&& other) noexcept;
  ~Database();

  // Each runs one statement, with `values` for its question marks. Statements are compiled once and kept.
  absl::Status Execute(std::string_view sql, std::initializer_list<SqlValue> values = {});
  absl::Status Query(std::string_view sql, std::initializer_list<SqlValue> values,
                     absl::FunctionRef<absl::Status(const Row&)> visit);
  // The first column of the last row; zero if that is NULL or there is none.
  absl::StatusOr<int64_t> QueryInteger(std::string_view sql, std::initializer_list<SqlValue> values = {});

  // Commits what `body` did if it returns OK, and otherwise undoes it.
  absl::Status Transaction(absl::FunctionRef<absl::Status()> body);

  // A copy with the newest schema, which vanishes when it is destroyed. Its errors name this file.
  absl::StatusOr<Database> UpgradedCopy(const Schema& schema);

 private:
  struct Connection;

  explicit Database(std::unique_ptr<Connection> connection);
  absl::StatusOr<int64_t> VersionOf(const Schema& schema);
  absl::Status Upgrade(const Schema& schema);

  std::unique_ptr<Connection> connection_;
};

}  // namespace covey
