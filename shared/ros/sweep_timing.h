// When a lidar's beams were really taken. Drivers stamp a sweep at its start, at its end or on arrival, and some
// reverse the beams and not their times. In a turn, a tenth of a second doubles every wall. So this tries other
// timings on pairs of scans between which the robot's turning changed, and keeps the one that makes them agree.
#pragma once

#include <array>
#include <deque>

#include "shared/messages/robot.h"
#include "shared/ros/odometry_track.h"

namespace covey {

struct SweepTiming {
  double shift_s = 0;     // Of the middle of the sweep, from where the message puts it.
  bool reversed = false;  // The first beam was taken last.

  bool operator==(const SweepTiming&) const = default;

  // From the stamp to the first beam, for a sweep that its message says takes `sweep_s`.
  double FirstBeamS(double sweep_s) const { return shift_s + (reversed ? sweep_s : 0); }
};

inline double SweepSecondsOf(const Scan& scan) {
  return scan.time_increment_s * (static_cast<double>(scan.ranges_m.size()) - 1);
}

// For one lidar.
class SweepTimer {
 public:
  // `scan` is as its message has it, and `stamp_s` is on odometry's clock.
  void Learn(const Scan& scan, double stamp_s, const OdometryTrack& odometry);

  // The message's own, unless another is clearly better.
  const SweepTiming& timing() const { return timing_; }
  // Whether it has seen all the turns that it wants.
  bool is_done() const { return pairs_ >= kEnoughPairs; }

 private:
  static constexpr int kEnoughPairs = 100;
  static constexpr int kShifts = 25;

  struct Sweep {
    Scan scan;
    double stamp_s = 0;
  };

  static SweepTiming Candidate(size_t index);
  void Weigh(const Sweep& earlier, const Sweep& later, const OdometryTrack& odometry);

  std::deque<Sweep> sweeps_;
  std::array<double, size_t{2} * kShifts> misfits_{};
  int pairs_ = 0;
  SweepTiming timing_;
};

}  // namespace covey
