// A depth camera.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "shared/config/robot_profile.h"
#include "shared/messages/robot.h"
#include "sim/scenery.h"
#include "sim/simulator_options.h"

namespace covey {

class DepthCamera {
 public:
  // Draws from `random` how far its true mount is from the profile's, which is the one that its clouds state.
  DepthCamera(int index, const CameraProfile& profile, const CameraNoiseOptions& noise, std::mt19937_64& random);

  // Whether it takes a picture at `time_s`, in a simulation with steps of `step_s`.
  bool IsDue(double time_s, double step_s) const;

  // A picture that takes no time. There is no ceiling, and a hole has sides but no bottom.
  DepthCloud Capture(const Pose2& world_from_body, const Walls& walls, std::span<const Prism> prisms,
                     std::mt19937_64& random) const;

 private:
  struct Ray {
    size_t pixel = 0;
    float slope = 0;          // Metres up for each metre across the floor.
    Eigen::Vector3f optical;  // Where it is after that metre.
  };

  // The rays that are above one another. All is upright, so one cast across the floor serves them all.
  struct Fan {
    Point2 direction;  // In the body frame.
    std::vector<Ray> rays;
  };

  int index_;
  CameraProfile profile_;
  CameraNoiseOptions noise_;
  std::vector<Fan> fans_;
  double reach_m_ = 0;  // Across the floor.
};

}  // namespace covey
