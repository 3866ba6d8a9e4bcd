#include "tests/ros2/stand_in/robot.h"

#include <gtest/gtest.h>

#include "tests/ros2/stand_in/conversions.h"
#include "tests/support/results.h"

namespace covey::stand_in {
namespace {

constexpr double kBaseLinkHeightM = 0.05;
constexpr double kLidarHeightM = 0.3;
constexpr double kCameraAheadM = 0.1;
constexpr double kCameraHeightM = 0.42;
constexpr double kCameraPitch = Radians(20);

Simulator BodyIn(const World& world, const RobotOptions& options) {
  RobotSetup setup{.world_from_start = options.world_from_start};
  setup.profile.lidars = {{.body_from_sensor = Robot::BodyFromLidar(), .height_m = kLidarHeightM}};
  setup.profile.has_imu = true;
  setup.profile.gnss_antenna = Point2::Zero();
  if (options.has_camera) {
    setup.profile.cameras = {
        {.mount = {.position = {kCameraAheadM, 0, kCameraHeightM}, .pitch = kCameraPitch}, .columns = 80, .rows = 60}};
  }
  return Must(Simulator::Create(world, {&setup, 1}, {.battery = {.charge = Robot::kCharge}}, 1));
}

// The frames of REP 103 and REP 105. Odometry is of base_footprint, so each mount is a chain.
TFMessage Mounts(const Time& stamp) {
  const Pose camera{{kCameraAheadM, 0, kCameraHeightM - kBaseLinkHeightM},
                    {.y = std::sin(kCameraPitch / 2), .w = std::cos(kCameraPitch / 2)}};
  return {{{{stamp, "base_footprint"}, "base_link", ToPose({}, kBaseLinkHeightM)},
           {{stamp, "base_link"}, "laser", ToPose(Robot::BodyFromLidar(), kLidarHeightM - kBaseLinkHeightM)},
           {{stamp, "base_link"}, "imu_link", {}},
           {{stamp, "base_link"}, "gps_link", ToPose({}, 0.4)},
           {{stamp, "base_link"}, "camera_link", camera},
           {{stamp, "camera_link"}, "camera_optical_frame", {.orientation = {-0.5, 0.5, -0.5, 0.5}}}}};
}

}  // namespace

Robot::Robot(const World& world, const RobotOptions& options)
    : options_(options), simulator_(BodyIn(world, options)), node_(options.domain) {
  node_.Advertise<LaserScan>(Topic("scan"), kSensorDataQos);
  node_.Advertise<Odometry>(Topic("odom"), kDefaultQos);
  node_.Advertise<TFMessage>(Topic("tf"), kTfQos);
  node_.Advertise<ImuMessage>(Topic("imu"), kSensorDataQos);
  node_.Advertise<BatteryState>(Topic("battery_state"), kSensorDataQos);
  node_.Advertise<NavSatFix>(Topic("fix"), kSensorDataQos);
  if (options.has_camera) node_.Advertise<PointCloud2>(Topic("camera/points"), kSensorDataQos);
  if (options.publishes_mounts) {
    node_.Advertise<TFMessage>(Topic("tf_static"), kLatchedQos);
    node_.Publish(Topic("tf_static"), Mounts(Now(options.clock_offset_s)));
  }
  if (options.stamped_commands) {
    node_.Subscribe<TwistStamped>(Topic("cmd_vel"), kDefaultQos);
  } else {
    node_.Subscribe<Twist>(Topic("cmd_vel"), kDefaultQos);
  }
  state_.world_from_body = options.world_from_start;
  thread_ = std::jthread([this](const std::stop_token& stop) {
    try {
      Run(stop);
    } catch (const std::exception& error) {
      ADD_FAILURE() << "the stand-in robot failed: " << error.what();
    }
  });
}

RobotState Robot::state() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

void Robot::Run(const std::stop_token& stop) {
  static_assert(Simulator::kStepS == 0.1);
  while (!stop.stop_requested()) {
    // A late step is not made up for, since a burst of them would give the agent no time to answer.
    const auto next = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
    Report(simulator_.Sense(0));
    std::this_thread::sleep_until(next);
    simulator_.Step(std::vector{Listen()});
  }
}

void Robot::Report(const SensorFrame& frame) {
  // As if it had been driven about since it was switched on.
  const Pose2 odom_from_body = Pose2(3, -2, 1) * frame.odom_from_body;
  const Time now = Now(options_.clock_offset_s);
  const Time swept = scan_age_s_ == 0 ? now : Now(options_.clock_offset_s - scan_age_s_);
  if (lidar_works_) node_.Publish(Topic("scan"), ToLaserScan({swept, "laser"}, frame.scans.front()));
  node_.Publish(Topic("odom"),
                Odometry{.header = {now, "odom"},
                         .child_frame_id = "base_footprint",
                         .pose = ToPose(odom_from_body),
                         .twist = {{.x = frame.velocity.vx, .y = frame.velocity.vy}, {.z = frame.velocity.wz}}});
  node_.Publish(Topic("tf"), TFMessage{{{{now, "odom"}, "base_footprint", ToPose(odom_from_body)}}});
  node_.Publish(Topic("imu"), ImuMessage{.header = {now, "imu_link"},
                                         .orientation_covariance = {-1},  // It has no compass.
                                         .angular_velocity = {.z = frame.imu->turn_rate_rps},
                                         .linear_acceleration = {.z = 9.81}});
  node_.Publish(Topic("battery_state"), BatteryState{.header = {now, "base_link"},
                                                     .voltage = 14.8F,
                                                     .temperature = 25,
                                                     .current = -1,
                                                     .charge = NAN,
                                                     .capacity = NAN,
                                                     .design_capacity = 2.6F,
                                                     .percentage = static_cast<float>(*frame.battery)});
  if (frame.gnss) {
    const double variance = frame.gnss->sigma_m * frame.gnss->sigma_m;
    node_.Publish(Topic("fix"), NavSatFix{.header = {now, "gps_link"},
                                          .latitude = frame.gnss->place.latitude_deg,
                                          .longitude = frame.gnss->place.longitude_deg,
                                          .position_covariance = {variance, 0, 0, 0, variance, 0, 0, 0, variance}});
  }
  for (const DepthCloud& cloud : frame.clouds) {
    node_.Publish(Topic("camera/points"), ToPointCloud2({now, "camera_optical_frame"}, cloud));
  }

  const std::lock_guard lock(mutex_);
  state_.world_from_body = simulator_.world_from_body(0);
  state_.odom_from_body = odom_from_body;
  state_.velocity = frame.velocity;
  state_.collisions = simulator_.collisions();
}

DriveCommand Robot::Listen() {
  std::vector<TwistStamped> commands;
  if (options_.stamped_commands) {
    commands = node_.Take<TwistStamped>(Topic("cmd_vel"));
  } else {
    for (const Twist& twist : node_.Take<Twist>(Topic("cmd_vel"))) commands.push_back({.twist = twist});
  }
  const auto now = std::chrono::steady_clock::now();
  const std::lock_guard lock(mutex_);
  state_.commanders_seen = node_.PublishersSeen(Topic("cmd_vel"));
  if (!commands.empty()) {
    const Twist& twist = commands.back().twist;
    state_.last_command = {twist.linear.x, twist.linear.y, twist.angular.z};
    state_.last_command_header = commands.back().header;
    commanded_at_ = now;
  }
  if (!state_.last_command || now - commanded_at_ > std::chrono::milliseconds(500)) return {};
  return {.velocity = *state_.last_command};
}

}  // namespace covey::stand_in
