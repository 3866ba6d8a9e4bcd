// Takes the goals that are given at a robot, as in RViz, and makes each a mission for that robot alone.
#pragma once

#include <map>
#include <mutex>
#include <string>

#include "server/api/gatehouse.h"

namespace covey {

namespace v1 {
class Errand;
}

// Thread-safe. Its arguments must outlive it.
class ErrandDesk {
 public:
  ErrandDesk(Site& site, Gatehouse& gate) : site_(site), gate_(gate) {}

  // Cancels the robot's last errand, records the command, and returns what to tell the robot.
  std::string Take(const Caller& caller, const std::string& robot, const v1::Errand& errand);

 private:
  struct Client {
    Allowance errands;
    MissionId last = 0;
  };

  absl::StatusOr<Mission> Submit(const std::string& robot, const v1::Errand& errand, Client& client);

  Site& site_;
  Gatehouse& gate_;
  std::mutex mutex_;  // Guards the map. A robot has one link, so only one thread uses each entry.
  std::map<std::string, Client> clients_;
};

}  // namespace covey
