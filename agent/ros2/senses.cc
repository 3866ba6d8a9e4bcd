#include "agent/ros2/senses.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr std::chrono::duration<double> kLongestWait(0.02);
constexpr double kDiscoveryS = 1.5;
constexpr double kOdometryPatienceS = 0.2;  // A scan waits so long for the odometry of its moment.
constexpr double kScanPatienceS = 0.25;     // A frame waits so long for a scan; a lidar of 5 Hz then sets the pace.
constexpr double kTickS = 0.1;
constexpr double kLongestDelayS = 0.5;
constexpr double kCeasedAfterS = 2;
constexpr int kMostTakenAtOnce = 100;  // From one topic, so that a flood on it does not starve the rest.

double SystemNowS() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

// A profile's field of view is centred on the lidar's x axis, so one that is not is given a turned mount.
LidarProfile ProfileOf(const Scan& scan) {
  const size_t beams = scan.ranges_m.size();
  const double fov = std::min(2 * kPi, std::abs(scan.angle_increment) * static_cast<double>(beams));
  const bool sees_all_round = fov > Radians(355);
  const double middle = sees_all_round ? 0 : (scan.BeamAngle(0) + scan.BeamAngle(beams - 1)) / 2;
  return {.body_from_sensor = scan.body_from_sensor * Pose2(0, 0, middle),
          .upside_down = scan.upside_down,
          .fov = sees_all_round ? 2 * kPi : fov,
          .beams = static_cast<int>(beams),
          .range_min_m = scan.range_min_m,
          .range_max_m = scan.range_max_m};
}

void NoteLidar(const Scan& scan, std::vector<LidarProfile>& lidars) {
  const LidarProfile lidar = ProfileOf(scan);
  const auto is_it = [&](const LidarProfile& one) {
    return Distance(one.body_from_sensor, lidar.body_from_sensor) +
               AngleBetween(one.body_from_sensor, lidar.body_from_sensor) <
           0.05;
  };
  if (lidars.size() < kMaxScans && std::ranges::none_of(lidars, is_it)) lidars.push_back(lidar);
}

}  // namespace

RosSenses::RosSenses(RosNode& node, const Ros2Options& options, const RobotProfile& profile)
    : node_(node), options_(options), profile_(profile), feeds_(node, options, profile) {
  feeds_.Choose();
  pairer_ = ScanPairer({.odometry_in_transforms = true});
}

bool RosSenses::Listen() {
  const bool topics_changed = node_.Wait(kLongestWait);
  if (topics_changed && feeds_.Choose()) {
    pairer_ = ScanPairer({.odometry_in_transforms = feeds_.Count(FeedKind::kOdometry) == 0}, pairer_.transforms());
    lidars_.clear();
    chosen_s_ = now_s();
  }
  for (Feed& feed : feeds_.all()) {
    for (int taken = 0; taken < kMostTakenAtOnce; ++taken) {
      const std::optional<std::string> bytes = feed.reader.Take();
      if (!bytes) break;
      feed.last_s = now_s();
      if (feed.messages++ == 0) feed.first_s = feed.last_s;
      feed.fault = Read(feed, *bytes);
    }
  }
  listened_s_ = now_s();
  return topics_changed;
}

absl::Status RosSenses::Read(Feed& feed, const std::string& bytes) {
  switch (feed.kind) {
    case FeedKind::kFixedTransforms:
    case FeedKind::kTransforms:
      return Read<RosTfMessage>(feed, bytes);
    case FeedKind::kOdometry:
      return Read<RosOdometry>(feed, bytes);
    case FeedKind::kLidar:
      return Read<RosLaserScan>(feed, bytes);
    case FeedKind::kCamera:
      return Read<RosPointCloud2>(feed, bytes);
    case FeedKind::kImu:
      return Read<RosImu>(feed, bytes);
    case FeedKind::kGnss:
      return Read<RosNavSatFix>(feed, bytes);
    case FeedKind::kBattery:
      break;
  }
  return Read<RosBatteryState>(feed, bytes);
}

template <typename Message>
absl::Status RosSenses::Read(Feed& feed, const std::string& bytes) {
  COVEY_ASSIGN_OR_RETURN(const Message message, FromCdr<Message>(bytes));
  if constexpr (requires { message.header; }) {
    feed.frame = FrameName(message.header.frame_id);
    feed.behind_s = std::min(feed.behind_s.value_or(HUGE_VAL), SystemNowS() - SecondsOf(message.header.stamp));
    if (feed.kind != FeedKind::kOdometry && feed.kind != FeedKind::kBattery && !pairer_.body_frame().empty()) {
      if (const auto mount = pairer_.MountOf(feed.frame); mount.ok()) mounts_[feed.topic.name] = *mount;
    }
  }
  return Use(feed, message);
}

absl::Status RosSenses::Use(const Feed& feed, const RosTfMessage& message) {
  pairer_.Add(message, feed.last_s);
  if (feed.kind == FeedKind::kFixedTransforms) pairer_.ForgetMounts();
  return absl::OkStatus();
}

absl::Status RosSenses::Use(const Feed& feed, const RosOdometry& message) { return pairer_.Add(message, feed.last_s); }

absl::Status RosSenses::Use(const Feed& feed, const RosLaserScan& message) {
  pairer_.Add(message, feed.last_s);
  return scan_fault_;
}

absl::Status RosSenses::Use(const Feed& feed, const RosPointCloud2& message) {
  StampedCloud& next = clouds_[feed.index] = {.cloud = {.camera = feed.index}};  // With no points it counts as dropped.
  COVEY_ASSIGN_OR_RETURN(const Eigen::Isometry3d mount, pairer_.MountOf(feed.frame));
  COVEY_ASSIGN_OR_RETURN(next.cloud, CloudOf(message, mount));
  next.cloud.camera = feed.index;
  next.stamp_s = SecondsOf(message.header.stamp);
  CameraProfile& camera = cameras_[feed.index] =
      feed.index < std::ssize(profile_.cameras) ? profile_.cameras[feed.index] : CameraProfile{};
  camera.mount = next.cloud.mount;
  if (feed.RateHz() > 0) camera.rate_hz = std::min(std::max(feed.RateHz(), 1.0), camera.rate_hz);
  return absl::OkStatus();
}

// Its sign depends on which way up it is, so one with no transform is not used.
absl::Status RosSenses::Use(const Feed& feed, const RosImu& message) {
  COVEY_ASSIGN_OR_RETURN(const Eigen::Isometry3d mount, pairer_.MountOf(feed.frame));
  std::optional<ImuReading> reading = ImuReadingOf(message, mount);
  if (!reading) return absl::InvalidArgumentError("it gives no angular velocity");
  if (!options_.compass) reading->heading.reset();
  if (turns_.size() == kMostTakenAtOnce * 10) turns_.clear();  // No frames are being made.
  turns_.push_back(*reading);
  return absl::OkStatus();
}

absl::Status RosSenses::Use(const Feed& /*feed*/, const RosNavSatFix& message) {
  fix_ = GnssFixOf(message);
  return absl::OkStatus();
}

absl::Status RosSenses::Use(const Feed& /*feed*/, const RosBatteryState& message) {
  charge_ = battery_.Read(message);
  return charge_ ? absl::OkStatus() : absl::InvalidArgumentError("it gives no percentage, nor a charge and a capacity");
}

std::optional<SensorFrame> RosSenses::NextFrame() {
  std::optional<SensorFrame> frame = NextScanFrame();
  if (frame) {
    frame_due_s_ = now_s() + kScanPatienceS;
  } else if (listened_s_ >= frame_due_s_ && !pairer_.odometry().empty()) {
    // The agent then stops the robot if it has been without a scan, or odometry to go with one, for too long.
    const OdometrySample& newest = pairer_.odometry().newest();
    const bool is_fresh = now_s() - newest.arrived_s < kLongestDelayS;
    frame = {.stamp_s = newest.stamp_s,
             .odom_from_body = newest.odom_from_body,
             .velocity = is_fresh ? newest.velocity : Twist2{}};
    if (!is_fresh) clouds_.clear();
    frame_due_s_ = now_s() + kTickS;
  }
  if (frame) Complete(*frame);
  return frame;
}

std::optional<SensorFrame> RosSenses::NextScanFrame() {
  while (const std::optional<double> arrived_s = pairer_.oldest_arrived_s()) {
    const double waited_s = now_s() - *arrived_s;
    if (pairer_.AwaitsOdometry() && waited_s < kOdometryPatienceS) break;
    absl::StatusOr<SensorFrame> frame = pairer_.Pop();
    // Odometry that has stopped would seem to be that of a clock that stands.
    if (frame.ok() && now_s() - pairer_.odometry().newest().arrived_s > kLongestDelayS) {
      frame = absl::UnavailableError("odometry has ceased");
    }
    scan_fault_ = frame.status();
    if (!frame.ok()) continue;
    const Scan& scan = frame->scans.front();
    const double sweep_s = std::abs(SweepSecondsOf(scan));
    const double age_s = std::max(waited_s + sweep_s, RosNowS() - pairer_.OnOdometryClock(frame->stamp_s));
    // The safety gate allows only for the delay in the profile, and would judge by where the robot no longer is.
    if (settled_age_s_ && age_s > *settled_age_s_ + kLongestDelayS) {
      scan_fault_ = absl::UnavailableError("its scans have fallen behind; check the network's load and the clocks");
      continue;
    }
    scan_age_s_ = std::lerp(scan_age_s_, std::min(age_s, kStampJumpS), 0.25);
    for (const Scan& one : frame->scans) NoteLidar(one, lidars_);
    return *std::move(frame);
  }
  return std::nullopt;
}

void RosSenses::Complete(SensorFrame& frame) {
  frame.time_s = now_s();
  frame.battery = charge_;
  frame.gnss = std::exchange(fix_, std::nullopt);
  if (!turns_.empty()) frame.imu = {.heading = turns_.back().heading};
  for (const ImuReading& one : turns_)
    frame.imu->turn_rate_rps += one.turn_rate_rps / static_cast<double>(turns_.size());
  turns_.clear();
  for (auto& [camera, taken] : std::exchange(clouds_, {})) {
    // The robot has moved since the picture, or will have by then.
    if (const std::optional<OdometrySample> then = pairer_.odometry().At(taken.stamp_s)) {
      const Pose2 now_from_then = frame.odom_from_body.Inverse() * then->odom_from_body;
      CameraMount& mount = taken.cloud.mount;
      mount.position.head<2>() = now_from_then * Point2(mount.position.head<2>());
      mount.yaw += now_from_then.yaw();
    }
    frame.clouds.push_back(std::move(taken.cloud));
  }
}

std::vector<std::string> RosSenses::Wants() const {
  std::vector<std::string> wants;
  for (const auto& [kind, absence] : feeds_.absences()) {
    const bool is_in_transforms =
        kind == FeedKind::kOdometry && absl::IsNotFound(absence) && !pairer_.odometry().empty();
    if (kind <= FeedKind::kCamera && !is_in_transforms)
      wants.push_back(absl::StrCat(NameOf(kind), ": ", absence.message()));
  }
  for (const Feed& feed : feeds_.all()) {
    if (feed.kind < FeedKind::kOdometry || feed.kind > FeedKind::kCamera) continue;
    const std::string what = absl::StrCat(NameOf(feed.kind), ": ", feed.topic.name);
    if (feed.messages < 3) {
      wants.push_back(what + " has a publisher, but too few messages have come");
    } else if (listened_s_ - feed.last_s > kCeasedAfterS) {
      wants.push_back(what + " has ceased");
    } else if (!feed.fault.ok()) {
      wants.push_back(absl::StrCat(what, ": ", feed.fault.message()));
    } else if (feed.kind == FeedKind::kLidar && std::ssize(lidars_) <= feed.index) {
      wants.push_back(what + " has not yet given a scan from a mount of its own");
    }
  }
  return wants;
}

bool RosSenses::IsSteady() const { return now_s() - chosen_s_ >= kDiscoveryS; }

RobotProfile RosSenses::Settle() {
  feeds_.Settle();
  RobotProfile fitted = profile_;
  fitted.lidars = lidars_;
  fitted.cameras.clear();
  for (const auto& [index, camera] : cameras_) {
    if (index < feeds_.Count(FeedKind::kCamera)) fitted.cameras.push_back(camera);
  }
  settled_age_s_ = scan_age_s_;
  fitted.drive.command_delay_s += std::min(scan_age_s_, kLongestDelayS);
  for (const Feed& feed : feeds_.all()) {
    const std::optional<Eigen::Isometry3d> mount = MountOf(feed);
    if (feed.kind == FeedKind::kGnss && mount) fitted.gnss_antenna = Flatten(*mount).position();
  }
  return fitted;
}

double RosSenses::RosNowS() const {
  if (pairer_.odometry().empty()) return 0;
  const OdometrySample& newest = pairer_.odometry().newest();
  return newest.stamp_s + now_s() - newest.arrived_s;
}

std::optional<Eigen::Isometry3d> RosSenses::MountOf(const Feed& feed) const {
  const auto found = mounts_.find(feed.topic.name);
  return found == mounts_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace covey
