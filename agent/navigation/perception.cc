#include "agent/navigation/perception.h"

#include <algorithm>
#include <iterator>

namespace covey {
namespace {

constexpr double kMemoryBeyondHorizonM = 0.6;
constexpr double kNeverStaleM = 0.6;
constexpr double kTrustedAtStartM = 0.2;  // Enough for a robot with its nose to a wall to back off and turn.

}  // namespace

Perception::Perception(const NavigationOptions& options, const RobotProfile& profile)
    : profile_(profile),
      memory_(options.planning.horizon_m + profile.footprint.OuterRadius() + kMemoryBeyondHorizonM),
      seen_floor_(profile, options.safety.margin_m) {}

void Perception::Update(const SensorFrame& frame, const Pose2& local_from_body,
                        std::span<const NearbyRobot> neighbours) {
  local_from_body_ = local_from_body;
  memory_.Update(frame, local_from_body);
  memory_.ForgetUnder(profile_.footprint, local_from_body);
  movers_.Update(frame, local_from_body);
  robots_ = movers_.Join(neighbours);
  hazards_ = UnseenOutlines(robots_, local_from_body, profile_.lidars);
  std::ranges::copy(memory_.points(), std::back_inserter(hazards_));
  known_ = hazards_.size();
  std::ranges::copy(seen_floor_.Update(frame, local_from_body), std::back_inserter(hazards_));
}

void Perception::Drop(Forget forget) {
  const double radius_m = profile_.footprint.OuterRadius();
  if (forget == Forget::kBlindStart) seen_floor_.TrustStart(radius_m + kTrustedAtStartM);
  if (forget == Forget::kStale || forget == Forget::kEverything) {
    memory_.ForgetBeyond(local_from_body_.position(), radius_m + kNeverStaleM);
  }
}

}  // namespace covey
