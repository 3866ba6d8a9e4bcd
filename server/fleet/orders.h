// What operators have told each robot, and how much of it each has acted on. Orders are a state, not a queue: a robot
// is sent the whole of its orders with every directive, so one that was away misses nothing.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "shared/messages/fleet.h"
#include "shared/messages/operator.h"

namespace covey {

// What must outlast the server.
struct RobotOrders {
  std::string robot;
  Orders given;
  Orders accepted;  // The last whose settings the robot took. Those come back if it refuses newer ones.
};

class OrderBook {
 public:
  // Only a robot that has been enrolled, or restored, can be given orders; any other is NotFound.
  void Enrol(const std::string& robot);
  void Restore(const RobotOrders& orders);
  std::vector<std::string> Names() const;

  // All or none. Each makes a new revision even if nothing changes, so that its confirmation is fresh.
  absl::Status SetStopped(std::span<const std::string> robots, bool stopped);
  // Each of `settings` is `key=value`, which replaces an earlier one of that key; or `key=`, which withdraws it.
  absl::Status Configure(const std::string& robot, std::span<const std::string> settings);
  absl::Status ClearOctree(const std::string& robot);
  // Returns the revision that the answer will carry.
  absl::StatusOr<uint64_t> AskForOctree(const std::string& robot);

  // Call when an enrolled robot connects, with the orders that it holds. If they are newer than the book's, they came
  // from another database and are taken over; but a robot that either side has stopped stays stopped.
  void Adopt(const std::string& robot, const Orders& held);
  // Notes what an enrolled robot has acted on, and withdraws settings that it has refused.
  void Receive(const std::string& robot, const RobotStatus& status);

  // `robot` must be enrolled.
  const Orders& For(const std::string& robot) const { return pages_.at(robot).stored.given; }
  // Fills in the orders of `robots`, and adds those that have orders and are not listed.
  void Describe(std::vector<RobotInfo>& robots) const;
  // Appends what has changed and happened since the last call.
  void TakeNews(std::vector<RobotOrders>& changed, std::vector<Event>& events);

 private:
  struct Page {
    RobotOrders stored;
    uint64_t settings_revision = 0;  // At which the settings last changed.
    uint64_t confirmed_revision = 0;
    std::string refusal;  // Of the operator's latest settings.
    bool changed = false;
  };

  absl::StatusOr<Page*> Find(const std::string& robot);
  // Begins a new revision, and returns it.
  uint64_t Revise(Page& page, std::string kind, std::string message);

  std::map<std::string, Page> pages_;
  std::vector<Event> events_;
};

}  // namespace covey
