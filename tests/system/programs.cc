#include "tests/system/programs.h"

#include <gmock/gmock.h>
#include <sqlite3.h>

#include <algorithm>
#include <stdexcept>

#include "shared/rpc/address.h"
#include "tests/support/eventually.h"
#include "tests/support/results.h"

namespace covey {

SystemTest::SystemTest()
    : world_(folder_.Write("rooms.yaml", R"(
bounds: [0, 0, 12, 4]
boxes:
  - {x: 4, y: 1.4, length: 0.2, width: 2.8, z_max: 2}
  - {x: 8, y: 2.6, length: 0.2, width: 2.8, z_max: 2}
)")) {}

std::unique_ptr<ChildProcess> SystemTest::Start(const Words& command, const std::string& log) {
  const std::filesystem::path programs = std::filesystem::canonical("/proc/self/exe").parent_path() / "../bin";
  return Must(
      ChildProcess::Start(programs / command.front(), {command.begin() + 1, command.end()}, Path(log + ".log")));
}

Daemon SystemTest::StartDaemon(const Words& command, const std::string& log) {
  std::unique_ptr<ChildProcess> process = Start(command, log);
  const std::optional<Address> address = AnnouncedAddress(process->ReadLine(kTestPatience).value_or(""));
  if (!address) throw std::runtime_error(command.front() + " did not start: " + Log(log));
  return {std::move(process), address->ToString()};
}

Finished SystemTest::Run(const Words& command) {
  const std::unique_ptr<ChildProcess> process = Start(command, "run");
  Finished run;
  while (const std::optional<std::string> line = process->ReadLine(kTestPatience)) run.output += *line + '\n';
  run.status = process->Wait(kTestPatience).value_or(-1);
  run.errors = Log("run");
  return run;
}

int64_t SystemTest::Query(const std::string& database, const std::string& sql) const {
  sqlite3* connection = nullptr;
  sqlite3_stmt* statement = nullptr;
  sqlite3_open_v2(Path(database).c_str(), &connection, SQLITE_OPEN_READONLY, nullptr);
  sqlite3_busy_timeout(connection, 5000);
  sqlite3_prepare_v2(connection, sql.c_str(), -1, &statement, nullptr);
  const int64_t value = sqlite3_step(statement) == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
  sqlite3_finalize(statement);
  sqlite3_close(connection);
  return value;
}

void ExpectFailure(const Finished& run, int status, const std::string& cause) {
  EXPECT_EQ(run.status, status) << run.errors;
  EXPECT_THAT(run.errors, testing::HasSubstr(cause));
  EXPECT_EQ(std::ranges::count(run.errors, '\n'), 1) << run.errors;
}

}  // namespace covey
