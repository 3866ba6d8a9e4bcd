// An IMU and a GNSS receiver, with the faults that real ones have.
#pragma once

#include <optional>
#include <random>

#include "shared/messages/robot.h"
#include "sim/simulator_options.h"

namespace covey {

class Imu {
 public:
  // Draws the biases. `origin` says where east is.
  Imu(const ImuNoiseOptions& noise, const GeoOrigin& origin, const std::mt19937_64& random);

  ImuReading Read(double time_s, const Pose2& world_from_body);

 private:
  ImuNoiseOptions noise_;
  std::mt19937_64 random_;
  double gyro_bias_rps_;
  double heading_offset_;
  std::optional<StampedPose> last_;
};

class GnssReceiver {
 public:
  GnssReceiver(const GnssOptions& options, const Point2& antenna, const std::mt19937_64& random)
      : options_(options), antenna_(antenna), random_(random) {}

  // Nothing between fixes, and in an outage.
  std::optional<GnssFix> Read(double time_s, const Pose2& world_from_body);

 private:
  Point2 Draw(double sigma_m);

  GnssOptions options_;
  Point2 antenna_;
  std::mt19937_64 random_;
  std::optional<double> fixed_s_;
  Point2 bias_ = Point2::Zero();
  std::optional<Point2> jump_;
};

}  // namespace covey
