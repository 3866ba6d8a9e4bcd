#include "agent/navigation/pilots.h"

#include "agent/car/car_dwa.h"
#include "agent/car/car_pilot.h"
#include "agent/control/axle_frame.h"
#include "agent/control/dwa.h"
#include "agent/control/trip.h"

namespace covey {
namespace {

PlannerKind KindOf(PlannerChoice choice, const RobotProfile& profile) {
  if (choice == PlannerChoice::kDwa) return PlannerKind::kDwa;
  if (choice == PlannerChoice::kTeb) return PlannerKind::kTeb;
  if (choice == PlannerChoice::kVfh) return PlannerKind::kVfh;
  return profile.planner;
}

}  // namespace

std::unique_ptr<LocalPlanner> MakeLocalPlanner(const NavigationOptions& options, const RobotProfile& profile) {
  const PlannerKind kind = KindOf(options.planner, profile);
  if (kind == PlannerKind::kTeb) return std::make_unique<Teb>(options.teb, AboutAxle(profile));
  if (kind == PlannerKind::kVfh) return std::make_unique<Vfh>(options.vfh, AboutAxle(profile));
  if (profile.drive.type == DriveType::kAckermann) return std::make_unique<CarDwa>(options.dwa, profile);
  return std::make_unique<Dwa>(options.dwa, profile);
}

std::unique_ptr<Pilot> MakePilot(const NavigationOptions& options, const RobotProfile& profile,
                                 const Situation& at_start) {
  const GoalTolerance tolerance{options.goal_tolerance_m, options.goal_tolerance_rad};
  if (profile.drive.type == DriveType::kAckermann) {
    return MakeCarPilot(options.car, tolerance, options.recovery, profile, MakeLocalPlanner(options, profile));
  }
  return std::make_unique<Trip>(tolerance, options.planning, options.recovery, profile,
                                MakeLocalPlanner(options, profile), at_start);
}

}  // namespace covey
