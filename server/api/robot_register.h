// Which robots may link, and what their links have shown of them. It is kept only while the server runs.
#pragma once

#include <absl/status/status.h>

#include <chrono>
#include <map>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "server/api/edge_limits.h"
#include "shared/messages/operator.h"

namespace covey {

// Thread-safe.
class RobotRegister {
 public:
  RobotRegister(const EdgeLimits& limits, std::span<const RobotInfo> known);

  bool Knows(const std::string& robot) const;
  // Each success needs a `Leave`. `was_connected` is false if the site would not have the robot.
  absl::Status Enter(const Hello& hello, std::span<const Hello> earlier_boots, const std::string& version);
  void Leave(const std::string& robot, bool was_connected);

  // Refuses the present boot of a robot that has entered, for a time. Returns how many seconds.
  double SetAside(const std::string& robot, const std::string& cause);

  // For each message from a robot that has entered.
  void NoteHeard(const std::string& robot);
  // How long ago the last came, or the server started if none has.
  double SilenceS(const std::string& robot) const;

  // Fills in `version` and `set_aside`.
  void Describe(RobotInfo& robot) const;

 private:
  using Clock = std::chrono::steady_clock;

  struct Entry {
    bool known = false;  // To the site.
    bool linked = false;
    std::string version;
    uint64_t boot = 0;
    std::set<uint64_t> boots;  // The latest that it has named.
    Allowance links;
    Allowance restarts;
    Allowance earlier_boots;
    double aside_for_s = 0;
    Clock::time_point aside_until;
    std::string offence;
    Clock::time_point heard = Clock::now();
  };

  absl::Status Charge(Entry& entry, const Hello& hello, std::span<const Hello> earlier_boots) const;

  const EdgeLimits limits_;
  mutable std::mutex mutex_;  // Guards the rest.
  std::map<std::string, Entry> entries_;
  int linked_ = 0;
};

}  // namespace covey
