// Where a job leaves the tours that it has planned, for later rounds to hand out.
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/mapping/anchor.h"

namespace covey {

using ToursByRobot = std::map<std::string, std::vector<AnchoredPoint>>;

// Thread-safe, since a round may be under way when the job ends.
class TourBoard {
 public:
  // Returns false while the last job that reserved it has yet to post.
  bool Reserve() {
    const std::scoped_lock lock(mutex_);
    return !std::exchange(reserved_, true);
  }

  // Replaces any that were not taken.
  void Post(ToursByRobot tours) {
    const std::scoped_lock lock(mutex_);
    tours_ = std::move(tours);
    reserved_ = false;
  }

  // An empty tour says that the robot is not needed.
  std::optional<std::vector<AnchoredPoint>> Take(const std::string& robot) {
    const std::scoped_lock lock(mutex_);
    auto entry = tours_.extract(robot);
    return entry ? std::optional(std::move(entry.mapped())) : std::nullopt;
  }

 private:
  std::mutex mutex_;  // Guards both.
  ToursByRobot tours_;
  bool reserved_ = false;
};

}  // namespace covey
