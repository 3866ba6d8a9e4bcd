#include "server/api/flood_gauge.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "covey/v1/fleet.pb.h"

namespace covey {
namespace {

// By how much `time_s` is later than any before it.
double Gain(std::optional<double>& latest_s, double time_s) {
  if (!std::isfinite(time_s) || (latest_s && time_s <= *latest_s)) return 0;
  return time_s - std::exchange(latest_s, time_s).value_or(time_s);
}

}  // namespace

absl::Status FloodGauge::Note(const v1::LinkRequest& request) {
  constexpr double kBytesInMessage = 16 << 10;
  const double cost = 1 + request.keyframes_size() + static_cast<double>(request.ByteSizeLong()) / kBytesInMessage;
  if (!allowance_.Spend(limits_.messages, cost)) {
    return absl::ResourceExhaustedError("it sends a flood; the limit on messages is " + limits_.messages.ToString());
  }
  if (request.has_status()) {
    const double gained_s = Gain(status_s_, request.status().time_s());
    if (!limits_.real_time) {
      allowance_.Earn(limits_.messages, gained_s);
    } else if (!clock_.Spend(limits_.clock_s, std::min(gained_s, limits_.clock_s.burst / 2))) {  // It may leap once.
      return absl::ResourceExhaustedError("its clock races; with --real-time, the limit on its seconds is " +
                                          limits_.clock_s.ToString());
    }
  }
  for (const v1::BootKeyframe& entry : request.keyframes()) {
    allowance_.Earn(limits_.messages, Gain(keyframe_s_[entry.boot()], entry.keyframe().time_s()));
  }
  return absl::OkStatus();
}

}  // namespace covey
