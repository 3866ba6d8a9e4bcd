// How unkind the simulator is.
#pragma once

#include "shared/config/option_table.h"
#include "shared/geometry/geo_origin.h"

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

// Each robot's biases are of these sizes, and of either sign.
struct ImuNoiseOptions {
  double gyro_bias_rps = 0.005;
  double gyro_drift_rps = 2e-5;
  double gyro_noise_rps = 0.002;
  double compass_bias_rad = 0.05;

  void Declare(const OptionTable& table);
};

// A receiver with differential corrections, among buildings.
struct GnssOptions {
  GeoOrigin origin{{52, 5}, 0};
  double noise_m = 0.15;
  double bias_m = 0.05;
  double outage_s = 20;
  double outage_every_s = 110;
  double jump_m = 5;
  double jump_s = 3;
  double jump_every_s = 40;

  void Declare(const OptionTable& table);
};

// The `sim` section of a configuration.
struct SimulatorOptions {
  OdometryNoiseOptions odometry;
  LidarNoiseOptions lidar;
  CameraNoiseOptions camera;
  BatteryOptions battery;
  ImuNoiseOptions imu;
  GnssOptions gnss;

  void Declare(const OptionTable& table);
};

}  // namespace covey
