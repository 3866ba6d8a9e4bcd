// What a mission remembers of the stretches of wall that might be shut doors.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "server/mapping/map_snapshot.h"
#include "shared/config/option_table.h"
#include "shared/messages/keyframe.h"

namespace covey {

struct DoorOptions {
  enum class Look : uint8_t { kNone, kFramed, kAll };

  Look look = Look::kFramed;
  double after_s = 15;
  double budget_m = 10;

  void Declare(const OptionTable& table);
};

struct DoorTrip {
  std::string robot;
  AnchoredPoint stand;  // The end of its route.
  double left_m = 0;
};

struct Door {
  AnchoredPoint middle;
  double yaw = 0;  // Out of the wall, in the frame of that submap.
  double width_m = 0;
  int times_framed = 0;                  // The scans in which it had jambs.
  double seen_s = 0;                     // When it was last seen shut.
  bool is_overdue = false;               // Exploring has gone on for a while since.
  std::optional<AnchoredPoint> glimpse;  // Floor that has been seen through it.

  std::optional<DoorTrip> trip;
  int trips = 0;
  double driven_m = 0;
  std::optional<double> visited_s;  // When a trip last ran its course.
  bool is_put_off = false;          // Until exploring is over.

  Pose2 PoseIn(const SubmapFrames& frames) const {
    return frames[middle.submap].map_from_submap * Pose2(middle.in_submap, yaw);
  }
};

// A keyframe that is new since the last round.
struct Glance {
  std::shared_ptr<const Keyframe> keyframe;
  Pose2 map_from_body;
};

// Adds the doors that `glances` show, and notes which of the known ones they show shut, and which they see through.
void NoteDoors(std::span<const Glance> glances, const MapSnapshot& map, double now_s, std::vector<Door>& doors);

}  // namespace covey
