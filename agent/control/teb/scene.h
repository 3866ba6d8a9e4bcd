// What every band of one control step is made for.
#pragma once

#include <optional>
#include <vector>

#include "agent/control/local/gap_field.h"
#include "agent/control/teb/teb.h"

namespace covey {

// All in the local frame.
struct BandScene {
  // `outline` must outlive it. The robot must be able to move in the given gear.
  BandScene(const LocalProblem& problem, const TebOptions& teb_options, const DriveLimits& limits,
            const BodyOutline& outline, bool reversing);

  const Point2& goal() const { return course.back(); }
  bool is_car() const { return drive.type == DriveType::kAckermann; }

  TebOptions options;
  DriveLimits drive;
  BodyState start;
  double gear;  // 1 forwards, -1 backwards.
  double top_speed_mps;
  double spacing_m;  // Between the poses of a band: so little that nothing hides between them.
  double margin_m;
  double headway_s;

  std::vector<Point2> course;      // The stretch of the path that a band covers.
  bool stops_at_goal;              // The path ends there too.
  double goal_yaw;                 // Which only a car heeds.
  std::optional<double> look_yaw;  // The way for a robot that can slide to face while it sets off.

  std::vector<NearbyRobot> movers;  // Those that are moving now.
  GapField fixed;                   // Every other obstacle.
  double start_gap_m;
};

}  // namespace covey
