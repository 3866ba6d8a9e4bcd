// By REP 117 a range of +Inf says that the way is clear, but many lidars give it for every beam that fails, as on a
// dark wall or at a grazing angle. Believing those would erase walls. Such a lidar shows itself by pinholes in
// surfaces.
#pragma once

#include "shared/messages/robot.h"

namespace covey {

// For one lidar.
class DropoutFilter {
 public:
  // If the lidar is of that kind, makes its +Inf say nothing, except over a quarter turn or more.
  void Apply(Scan& scan);

 private:
  int scans_ = 0;
  double pinholes_ = 0;  // In a scan, of late.
};

}  // namespace covey
