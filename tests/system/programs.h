// Running the built programs as a user would.
#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <memory>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "shared/process/child_process.h"
#include "tests/support/scratch_folder.h"

namespace covey {

using Words = std::vector<std::string>;

struct Finished {
  int status = -1;
  std::string output;
  std::string errors;
};

struct Daemon {
  std::unique_ptr<ChildProcess> process;
  std::string address;
};

class SystemTest : public testing::Test {
 protected:
  // Three rooms in a row, 12 m by 4 m in all, with the origin at a corner.
  static constexpr double kFloorM2 = 48;

  SystemTest();

  // `command` begins with the program's name. Its standard error goes to `Log(log)`.
  std::unique_ptr<ChildProcess> Start(const Words& command, const std::string& log);
  // For a program that says where it listens.
  Daemon StartDaemon(const Words& command, const std::string& log);
  Finished Run(const Words& command);
  std::string Log(const std::string& log) const { return folder_.Read(log + ".log"); }

  // One number from a database, which may be in use; zero if there is none yet.
  int64_t Query(const std::string& database, const std::string& sql) const;

  std::string Path(const std::string& name) const { return folder_ / name; }

  ScratchFolder folder_;
  std::string world_;
};

// Expects that exit status, and one line of errors that holds `cause`.
void ExpectFailure(const Finished& run, int status, const std::string& cause);

}  // namespace covey
