#include "agent/control/axle_frame.h"

#include "agent/control/motion.h"
#include "shared/config/ackermann.h"

namespace covey {
namespace {

Polygon PolygonRoundDisc(double radius_m) {
  constexpr int kSides = 16;
  Polygon corners;
  for (int i = 0; i < kSides; ++i) {
    corners.emplace_back(UnitVector(2 * kPi * i / kSides) * radius_m / std::cos(kPi / kSides));
  }
  return corners;
}

}  // namespace

Pose2 BodyFromAxle(const DriveLimits& drive) {
  return drive.type == DriveType::kAckermann ? Pose2(drive.car.rear_axle_x_m, 0, 0) : Pose2();
}

RobotProfile AboutAxle(RobotProfile profile) {
  const Pose2 axle_from_body = BodyFromAxle(profile.drive).Inverse();
  if (axle_from_body.x() == 0) return profile;
  const Footprint& outline = profile.footprint;
  const Polygon corners = outline.corners.empty() ? PolygonRoundDisc(outline.disc_radius_m) : outline.corners;
  profile.footprint = {.corners = Transform(axle_from_body, corners)};
  profile.drive.car.rear_axle_x_m = 0;
  for (LidarProfile& lidar : profile.lidars) lidar.body_from_sensor = axle_from_body * lidar.body_from_sensor;
  for (CameraProfile& camera : profile.cameras) camera.mount.position.x() += axle_from_body.x();
  for (BodyBox& box : profile.mask) {
    box.low.x() += axle_from_body.x();
    box.high.x() += axle_from_body.x();
  }
  profile.cliff_sensors = Transform(axle_from_body, profile.cliff_sensors);
  return profile;
}

SensorFrame AboutAxle(SensorFrame frame, const DriveLimits& drive) {
  const Pose2 body_from_axle = BodyFromAxle(drive);
  if (body_from_axle.x() == 0) return frame;
  const Pose2 axle_from_body = body_from_axle.Inverse();
  frame.odom_from_body = frame.odom_from_body * body_from_axle;
  frame.velocity.vy = 0;  // The rear wheels do not slide.
  for (Scan& scan : frame.scans) scan.body_from_sensor = axle_from_body * scan.body_from_sensor;
  for (DepthCloud& cloud : frame.clouds) cloud.mount.position.x() += axle_from_body.x();
  frame.bumps = Transform(axle_from_body, frame.bumps);
  frame.cliffs = Transform(axle_from_body, frame.cliffs);
  return frame;
}

DriveCommand CommandFor(const Twist2& velocity, double steering_angle, const DriveLimits& drive) {
  if (drive.type == DriveType::kOmnidirectional) return {.velocity = velocity};
  if (drive.type == DriveType::kDifferential) return {.velocity = {.vx = velocity.vx, .wz = velocity.wz}};
  const double steering = SteeringOf(velocity, steering_angle, drive.car);
  const double speed_mps = std::abs(velocity.vx) <= kSteerOnlyMps ? 0 : velocity.vx;
  return {.velocity = TwistAhead(CarTwist(speed_mps, steering, drive.car), -drive.car.rear_axle_x_m),
          .car = CarCommandFor(speed_mps, steering, drive.car)};
}

}  // namespace covey
