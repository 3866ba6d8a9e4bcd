// Whether a robot must turn back now to get home on its battery.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "server/fleet/roster.h"
#include "server/jobs/job.h"

namespace covey {

// The way home is never longer than it was when last measured, plus what has been driven since. So it is measured only
// when that much would be too far, and a robot with charge to spare costs no search.
class WayHome {
 public:
  // `member` must be located, and report a battery. It is to get to `home` with `reserve` left, round `zones`.
  bool IsTimeToTurnBack(const Member& member, const AnchoredPoint& home, double reserve,
                        const std::vector<Polygon>& zones, Mapper& mapper, std::vector<Job>& jobs);

 private:
  struct Reckoning {
    std::optional<double> length_m;
    uint64_t boot = 0;
    double driven_m = 0;  // By the robot in that boot, when the way was that long.
    bool measuring = false;
  };

  Job Measure(const Member& member, const Point2& home, double at_most_m, const std::vector<Polygon>& zones,
              Mapper& mapper);

  std::shared_ptr<Reckoning> last_ = std::make_shared<Reckoning>();
};

}  // namespace covey
