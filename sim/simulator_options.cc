#include "sim/simulator_options.h"

namespace covey {

void OdometryNoiseOptions::Declare(const OptionTable& table) {
  table.Add("min_distance_bias", min_distance_bias, 0, 0.5, "The least share by which a robot misjudges distance.");
  table.Add("max_distance_bias", max_distance_bias, 0, 0.5, "The greatest share by which a robot misjudges distance.");
  table.Add("min_turn_bias", min_turn_bias, 0, 0.5, "The least share by which a robot misjudges turns.");
  table.Add("max_turn_bias", max_turn_bias, 0, 0.5, "The greatest share by which a robot misjudges turns.");
  table.Add("distance_noise_m", distance_noise_m, 0, 1, "The standard deviation of distance after driving a metre.");
  table.Add("turn_noise_rad", turn_noise_rad, 0, 1, "The standard deviation of heading after turning a radian.");
  table.Add("drift_noise_rad", drift_noise_rad, 0, 1, "The standard deviation of heading after driving a metre.");
}

void LidarNoiseOptions::Declare(const OptionTable& table) {
  table.Add("range_noise_m", range_noise_m, 0, 1, "The standard deviation of each range.");
  table.Add("dropout_rate", dropout_rate, 0, 1, "The share of beams that say nothing.");
}

void CameraNoiseOptions::Declare(const OptionTable& table) {
  table.Add("depth_noise_m", depth_noise_m, 0, 0.02,
            "The standard deviation of a depth of 1 m. It grows with the square of the depth.");
  table.Add("dropout_rate", dropout_rate, 0, 1, "The share of pixels that measure nothing.");
  table.Add("mount_error_rad", mount_error_rad, 0, 0.2,
            "The most by which a camera's true pitch and roll differ from its profile's.");
}

void BatteryOptions::Declare(const OptionTable& table) {
  table.Add("charge", charge, 0, 1, "The share of a full battery that each robot starts with.");
  table.Add("range_m", range_m, 1, 1e9, "How far a robot drives on a full battery.");
  table.Add("recharge_s", recharge_s, 0, 1e6,
            "How long a robot that stands at its start takes to charge from empty; 0 for no charger.");
}

void ImuNoiseOptions::Declare(const OptionTable& table) {
  table.Add("gyro_bias_rps", gyro_bias_rps, 0, 1, "What a gyro reads at rest, at the start.");
  table.Add("gyro_drift_rps", gyro_drift_rps, 0, 1, "The standard deviation of that bias's change in a second.");
  table.Add("gyro_noise_rps", gyro_noise_rps, 0, 1, "The standard deviation of each reading.");
  table.Add("compass_bias_rad", compass_bias_rad, 0, 3.2, "How far a compass is from true.");
}

void GnssOptions::Declare(const OptionTable& table) {
  table.Add("latitude_deg", origin.place.latitude_deg, -90, 90, "Of the world's origin.");
  table.Add("longitude_deg", origin.place.longitude_deg, -360, 360, "Of the world's origin.");
  table.Add("yaw_rad", origin.yaw, -7, 7, "Of the world's x axis, anticlockwise from east.");
  table.Add("noise_m", noise_m, 0, 100, "The standard deviation of each fix along each axis.");
  table.Add("bias_m", bias_m, 0, 100, "The standard deviation of an error that wanders over a minute or so.");
  table.Add("outage_s", outage_s, 0, 1e6, "How long there is no fix.");
  table.Add("outage_every_s", outage_every_s, 1, 1e9, "From the end of one outage to the end of the next.");
  table.Add("jump_m", jump_m, 0, 1000, "How far fixes leap aside, as they do when signals are reflected.");
  table.Add("jump_s", jump_s, 0, 1e6, "How long they stay there.");
  table.Add("jump_every_s", jump_every_s, 1, 1e9, "From the end of one jump to the end of the next.");
}

void SimulatorOptions::Declare(const OptionTable& table) {
  odometry.Declare(table.Section("odometry"));
  lidar.Declare(table.Section("lidar"));
  camera.Declare(table.Section("camera"));
  battery.Declare(table.Section("battery"));
  imu.Declare(table.Section("imu"));
  gnss.Declare(table.Section("gnss"));
}

}  // namespace covey
