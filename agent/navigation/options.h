// The `agent.navigation` section of a configuration.
#pragma once

#include <cstdint>

#include "agent/car/options.h"
#include "agent/control/dwa.h"
#include "agent/control/recovery.h"
#include "agent/control/safety_gate.h"
#include "agent/control/teb/teb.h"
#include "agent/control/vfh/vfh.h"
#include "agent/control/wall/options.h"
#include "agent/planning/route_repair.h"
#include "shared/config/option_table.h"

namespace covey {

enum class PlannerChoice : uint8_t { kProfile, kDwa, kTeb, kVfh };

struct NavigationOptions {
  double goal_tolerance_m = 0.1;
  double goal_tolerance_rad = 0.1;
  PlanningOptions planning;
  DwaOptions dwa;
  RecoveryOptions recovery;
  SafetyOptions safety;
  PlannerChoice planner = PlannerChoice::kProfile;
  double max_speed_mps = 10;
  TebOptions teb;
  VfhOptions vfh;
  CarOptions car;
  WallOptions wall;

  void Declare(const OptionTable& table);
};

}  // namespace covey
