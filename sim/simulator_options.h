// How unkind the simulator is.
#pragma once

#include "shared/config/option_table.h"

namespace covey {

// Each robot draws its own biases, of either sign, between the least and the greatest size.
struct OdometryNoiseOptions {
  double min_distance_bias = 0.01;
  double max_distance_bias = 0.02;
  double min_turn_bias = 0.02;
  double max_turn_bias = 0.03;
  double distance_noise_m = 0.01;
  double turn_noise_rad = 0.01;
  double drift_noise_rad = 0.005;

  void Declare(const OptionTable& table);
};

struct LidarNoiseOptions {
  double range_noise_m = 0.01;
  double dropout_rate = 0.01;

  void Declare(const OptionTable& table);
};

struct CameraNoiseOptions {
  double depth_noise_m = 0.0025;
  double dropout_rate = 0.02;
  double mount_error_rad = 0.015;

  void Declare(const OptionTable& table);
};

struct BatteryOptions {
  double charge = 1;
  double range_m = 20'000;
  double recharge_s = 0;

  void Declare(const OptionTable& table);
};

// The `sim` section of a configuration.
struct SimulatorOptions {
  OdometryNoiseOptions odometry;
  LidarNoiseOptions lidar;
  CameraNoiseOptions camera;
  BatteryOptions battery;

  void Declare(const OptionTable& table);
};

}  // namespace covey
