// The `server.exploration` section of a configuration.
#pragma once

#include "server/exploration/allocator.h"
#include "server/exploration/doors.h"
#include "server/exploration/frontier.h"
#include "server/exploration/rrt.h"
#include "server/tours/options.h"
#include "shared/config/option_table.h"
#include "shared/messages/operator.h"

namespace covey {

struct ExplorationOptions {
  Strategy strategy = Strategy::kLookahead;
  double period_s = 1;
  bool sweep = true;
  double settle_s = 2;
  double rrt_settle_s = 20;
  RrtOptions rrt;
  FrontierOptions frontiers;
  ClassicOptions classic;
  LookaheadOptions lookahead;
  DoorOptions doors;

  void Declare(const OptionTable& table);
};

}  // namespace covey
