// Where a robot that is unsure of its place should go to see something new.
#pragma once

#include <optional>
#include <vector>

#include "agent/localization/glimpse.h"
#include "shared/messages/fleet.h"

namespace covey {

class Wanderer {
 public:
  Wanderer(const Footprint& footprint, double most_m) : radius_m_(footprint.OuterRadius()), left_m_(most_m) {}

  // A goal in the local frame, on floor that is in sight; none once it has driven `most_m`. `ended` is the id of a goal
  // that has been reached or given up, or zero.
  std::optional<Goal> Next(const Glimpse& glimpse, const Pose2& local_from_body, double time_s, uint64_t ended);

 private:
  std::optional<Point2> Choose(const Glimpse& glimpse, const Pose2& local_from_body) const;

  double radius_m_;
  double left_m_;
  std::vector<Point2> visited_;  // And tried.
  std::optional<Point2> last_position_;
  std::optional<Goal> goal_;
  double given_s_ = 0;
};

}  // namespace covey
