// A goal is a lease: the robot keeps it until it is of no more use, however good another frontier comes to look.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "server/exploration/round.h"

namespace covey {

struct LeaseEnd {
  std::string_view event;  // Its kind; empty for the usual ends, which are not worth one.
  std::string_view message;
  std::optional<Setback> setback;
};

// How long a robot may take over a route.
double LeaseSeconds(std::span<const Point2> route, const Capabilities& robot);

// Why the goal that `scout` holds is over, if it is.
std::optional<LeaseEnd> ReviewLease(const Scout& scout, const Round& round, const FrontierOptions& options);

}  // namespace covey
