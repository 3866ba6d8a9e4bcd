#include "server/fleet/battery_gauge.h"

namespace covey {
namespace {

constexpr double kGaugeStep = 0.01;  // Many robots report whole percents.
constexpr double kLeastDrivenM = 2;
constexpr double kSlowestStepS = 300;  // A full charge in eight hours.

}  // namespace

void BatteryGauge::Note(double charge, double distance_m, double now_s) {
  const bool drove = charge_ && distance_m > distance_m_;
  if (drove) {
    used_ += *charge_ - charge;
    driven_m_ += distance_m - distance_m_;
  }
  if (drove || !charge_) {
    mark_ = charge;
    rose_s_.reset();
  } else if (charge > mark_ + kGaugeStep / 2) {
    mark_ = charge;
    rose_s_ = now_s;
  }
  charge_ = charge;
  distance_m_ = distance_m;
}

double BatteryGauge::per_metre() const {
  return used_ >= 2 * kGaugeStep && driven_m_ >= kLeastDrivenM ? used_ / driven_m_ : 0;
}

bool BatteryGauge::IsCharging(double now_s) const { return rose_s_ && now_s - *rose_s_ < kSlowestStepS; }

}  // namespace covey
