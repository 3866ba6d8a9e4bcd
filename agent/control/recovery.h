// Notices that the robot is getting nowhere, and says what to try next.
#pragma once

#include <cstdint>

#include "shared/config/option_table.h"
#include "shared/geometry/pose2.h"

namespace covey {

struct RecoveryOptions {
  double wait_s = 1.5;
  double no_progress_s = 10;

  void Declare(const OptionTable& table);
};

// The rungs of the ladder, in order.
enum class Remedy : uint8_t { kNone, kForget, kTurn, kBackUp, kGiveUp };

// Each stall climbs one rung, and real progress starts again from the bottom. One is made for each goal.
class RecoveryLadder {
 public:
  RecoveryLadder(const RecoveryOptions& options, double time_s, const Pose2& local_from_body);

  // Returns the next remedy at the moment of a stall, and otherwise none. `progress_m` is along the route.
  Remedy Update(double time_s, const Pose2& local_from_body, double progress_m);

 private:
  RecoveryOptions options_;
  Remedy rung_ = Remedy::kNone;
  Pose2 moved_to_;
  double moved_s_;
  double progressed_to_m_ = 0;
  double progressed_s_;
};

}  // namespace covey
