#include "server/api/flood_gauge.h"

#include <cmath>

#include "covey/v1/fleet.pb.h"

namespace covey {

absl::Status FloodGauge::Note(const v1::LinkRequest& request) {
  constexpr double kBytesInMessage = 16 << 10;
  const double cost = 1 + request.keyframes_size() + static_cast<double>(request.ByteSizeLong()) / kBytesInMessage;
  if (!allowance_.Spend(limits_.messages, cost)) {
    return absl::ResourceExhaustedError("it sends a flood; the limit on messages is " + limits_.messages.ToString());
  }
  if (request.has_status() && !limits_.real_time) Advance(status_s_, request.status().time_s());
  for (const v1::BootKeyframe& entry : request.keyframes()) {
    Advance(keyframe_s_[entry.boot()], entry.keyframe().time_s());
  }
  return absl::OkStatus();
}

void FloodGauge::Advance(std::optional<double>& latest_s, double time_s) {
  if (!std::isfinite(time_s) || (latest_s && time_s <= *latest_s)) return;
  allowance_.Earn(limits_.messages, time_s - latest_s.value_or(time_s));
  latest_s = time_s;
}

}  // namespace covey
