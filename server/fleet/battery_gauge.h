// What a robot's reports show of its battery: how fast driving drains it, and whether it is being charged.
#pragma once

#include <optional>

namespace covey {

class BatteryGauge {
 public:
  // Call with each report. Charge is from 0 to 1, and the distance is all that the robot has driven.
  void Note(double charge, double distance_m, double now_s);

  // The charge that a metre takes. Zero until enough has been used to tell.
  double per_metre() const;
  bool IsCharging(double now_s) const;

 private:
  std::optional<double> charge_;
  double distance_m_ = 0;
  double used_ = 0;  // Only while driving, since a long wait says nothing of the way home.
  double driven_m_ = 0;
  double mark_ = 0;  // The charge when it last drove or was seen to have risen.
  std::optional<double> rose_s_;
};

}  // namespace covey
