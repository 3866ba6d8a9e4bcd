#include "shared/ros/scan_pairer.h"

#include <absl/strings/str_cat.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "shared/ros/readings.h"
#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kSkewsKept = 50;
constexpr size_t kMostMounts = 64;

// `name`, with the robot's prefix that `frame` has.
std::string Beside(const std::string& frame, const char* name) { return frame.substr(0, frame.rfind('/') + 1) + name; }

}  // namespace

void ScanPairer::Add(const RosTfMessage& message, double arrived_s) {
  transforms_.Add(message);
  if (!options_.odometry_in_transforms) return;
  for (const RosTransformStamped& one : message.transforms) {
    const std::optional<Eigen::Isometry3d> odom_from_body =
        IsometryOf(one.transform.translation, one.transform.rotation);
    if (!odom_from_body || body_frame_.empty() || FrameName(one.child_frame_id) != body_frame_) continue;
    odometry_frame_ = FrameName(one.header.frame_id);
    AddSample(
        {.stamp_s = SecondsOf(one.header.stamp), .odom_from_body = Flatten(*odom_from_body), .arrived_s = arrived_s});
  }
}

absl::Status ScanPairer::Add(const RosOdometry& message, double arrived_s) {
  const std::optional<Pose2> odom_from_body = PlanarPoseOf(message.pose.pose);
  if (!odom_from_body) {
    return absl::InvalidArgumentError("the odometry's pose is not finite, or its quaternion is no rotation");
  }
  odometry_frame_ = FrameName(message.header.frame_id);
  body_frame_ =
      message.child_frame_id.empty() ? Beside(odometry_frame_, "base_link") : FrameName(message.child_frame_id);
  const RosTwist& twist = message.twist.twist;
  AddSample(
      {SecondsOf(message.header.stamp), *odom_from_body, {twist.linear.x, twist.linear.y, twist.angular.z}, arrived_s});
  return absl::OkStatus();
}

void ScanPairer::AddSample(const OdometrySample& sample) {
  odometry_.Add(sample);
  NoteSkews();
}

void ScanPairer::Add(RosLaserScan message, double arrived_s) {
  const double stamp_s = SecondsOf(message.header.stamp);
  const std::string frame = FrameName(message.header.frame_id);
  if (options_.odometry_in_transforms && body_frame_.empty()) {
    body_frame_ = transforms_.BodyAbove(frame).value_or("");
    for (const char* const usual : {"base_footprint", "base_link"}) {
      if (body_frame_.empty() && options_.assume_mounts)
        body_frame_ = transforms_.BodyAbove(Beside(frame, usual)).value_or("");
    }
  }
  if (last_scan_ && last_scan_->frame_id == message.header.frame_id) {
    const double step_s = stamp_s - SecondsOf(last_scan_->stamp);
    if (step_s == 0) skews_s_.clear();  // A clock that stands has another skew for each scan.
    // Odometry from before the clock was set back would seem to be of this scan's time.
    const bool is_behind = !odometry_.empty() && OnOdometryClock(stamp_s) < odometry_.newest().stamp_s - kStampJumpS;
    if (step_s < -kStampJumpS) skews_s_.clear();
    if (step_s < -kStampJumpS && is_behind) odometry_.Clear();
  }
  last_scan_ = message.header;
  scans_.push_back({std::move(message), stamp_s, arrived_s});
  NoteSkews();
}

// Only odometry that arrived at about the same time says anything, since a simulation's clock has a pace of its own.
void ScanPairer::NoteSkews() {
  if (odometry_.empty()) return;
  const OdometrySample& newest = odometry_.newest();
  for (Waiting& scan : scans_) {
    const double later_s = scan.arrived_s - newest.arrived_s;
    if (std::abs(later_s) > kStampJumpS || std::exchange(scan.skew_noted, true)) continue;
    skews_s_.push_back(newest.stamp_s + later_s - scan.stamp_s);
    if (skews_s_.size() > kSkewsKept) skews_s_.pop_front();
  }
}

// Delay comes and goes, and skew stays.
double ScanPairer::skew_s() const {
  if (skews_s_.empty()) return 0;
  const double least_s = std::ranges::min(skews_s_, {}, [](double skew_s) { return std::abs(skew_s); });
  return std::abs(least_s) > kStampJumpS ? least_s : 0;
}

std::optional<double> ScanPairer::oldest_arrived_s() const {
  return scans_.empty() ? std::nullopt : std::optional(scans_.front().arrived_s);
}

bool ScanPairer::AwaitsOdometry() const {
  return !scans_.empty() && (odometry_.empty() || odometry_.newest().stamp_s < FirstBeamS(scans_.front()));
}

double ScanPairer::FirstBeamS(const Waiting& scan) const {
  const auto habits = habits_.find(FrameName(scan.message.header.frame_id));
  const SweepTiming timing = habits == habits_.end() ? SweepTiming{} : habits->second.timer.timing();
  return OnOdometryClock(scan.stamp_s) + timing.FirstBeamS(SweepSecondsOf(scan.message));
}

void ScanPairer::Correct(const std::string& frame, double stamp_s, Scan& scan) {
  if (habits_.size() >= kMostMounts && !habits_.contains(frame)) return;
  LidarHabits& habits = habits_[frame];
  const bool is_reversed = habits.timer.timing().reversed;
  habits.dropouts.Apply(scan);
  habits.timer.Learn(scan, OnOdometryClock(stamp_s), odometry_);
  if (is_reversed) scan.time_increment_s *= -1;
}

absl::StatusOr<SensorFrame> ScanPairer::Pop() {
  SensorFrame frame{.stamp_s = scans_.front().stamp_s};
  const double first_beam_s = FirstBeamS(scans_.front());
  std::map<std::string, RosLaserScan> sweeps;
  while (!scans_.empty() && scans_.front().stamp_s == frame.stamp_s && sweeps.size() < kMaxScans) {
    RosLaserScan& message = scans_.front().message;
    if (!sweeps.try_emplace(FrameName(message.header.frame_id), std::move(message)).second) break;
    scans_.pop_front();
  }
  std::optional<OdometrySample> odometry = odometry_.At(first_beam_s);
  if (!odometry) odometry = odometry_.At(OnOdometryClock(frame.stamp_s));
  if (!odometry) return absl::NotFoundError("there is no odometry for the scan's time");
  frame.odom_from_body = odometry->odom_from_body;
  frame.velocity = odometry->velocity;
  for (auto& [name, message] : sweeps) {
    COVEY_ASSIGN_OR_RETURN(const Eigen::Isometry3d mount, MountOf(name));
    COVEY_ASSIGN_OR_RETURN(frame.scans.emplace_back(), ScanOf(std::move(message), mount));
    Correct(name, frame.stamp_s, frame.scans.back());
  }
  // The agent straightens a sweep by the velocity, so that must be the sweep's own.
  frame.velocity =
      odometry_.MeanVelocity(odometry->stamp_s, SweepSecondsOf(frame.scans.front())).value_or(frame.velocity);
  return frame;
}

absl::StatusOr<Eigen::Isometry3d> ScanPairer::MountOf(const std::string& frame_id) {
  const std::string frame = FrameName(frame_id);
  if (const auto known = mounts_.find(frame); known != mounts_.end()) return known->second;
  std::optional<Eigen::Isometry3d> mount = FindMount(frame);
  if (!mount && options_.assume_mounts) {
    if (assumed_mounts_.size() < kMostMounts) assumed_mounts_.insert(frame);
    // Only the step from the footprint up to the body may be missing, and that moves nothing sideways.
    mount = transforms_.Find(Beside(body_frame_, "base_link"), frame).value_or(Eigen::Isometry3d::Identity());
  }
  if (!mount) {
    return absl::NotFoundError(absl::StrCat("no transform leads from ", body_frame_, " to ", frame,
                                            "; run robot_state_publisher, or a static_transform_publisher"));
  }
  if (mount->translation().norm() > kMaxBodyM) {
    return absl::InvalidArgumentError(absl::StrCat(frame, " is over ", kMaxBodyM, " m from ", body_frame_));
  }
  if (mounts_.size() < kMostMounts) mounts_[frame] = *mount;
  return *mount;
}

std::optional<Eigen::Isometry3d> ScanPairer::FindMount(const std::string& frame) const {
  std::optional<Eigen::Isometry3d> mount = transforms_.Find(body_frame_, frame);
  const auto floor_from_body =
      transforms_.Find(Beside(body_frame_, "base_footprint"), body_frame_, /*through_odometry=*/false);
  if (mount && floor_from_body) mount->translation().z() += floor_from_body->translation().z();
  return mount;
}

}  // namespace covey
