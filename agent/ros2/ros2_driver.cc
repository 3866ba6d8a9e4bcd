#include "agent/ros2/ros2_driver.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <iostream>
#include <utility>

#include "agent/ros2/check.h"
#include "agent/ros2/display.h"
#include "agent/ros2/senses.h"
#include "agent/ros2/wheels.h"
#include "shared/config/terminal.h"
#include "shared/rpc/limits.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kQuietWaitS = 3;  // For the robot, before saying what is missing.
// As ROS's own localisers do, it dates map → odom ahead, so that the newest odometry can be looked up through it.
constexpr double kTransformLeadS = 0.5;
// Wheels that listen by best effort may miss any one command.
constexpr int kLastCommands = 5;
constexpr auto kLastCommandPause = std::chrono::milliseconds(20);

// Returns false if it is stopped first.
bool AwaitRobot(const RosNode& node, const Ros2Options& options, RosSenses& senses, const std::stop_token& stop) {
  Trouble trouble("the robot is heard");
  double told_s = 0;
  while (!stop.stop_requested()) {
    senses.Listen();
    while (senses.NextFrame()) {
    }
    const std::vector<std::string> wants = senses.Wants();
    if (wants.empty() && senses.IsSteady()) break;
    if (wants.empty() || senses.now_s() < told_s + kQuietWaitS) continue;
    told_s = senses.now_s();
    trouble.Note(absl::UnavailableError("waiting for " + absl::StrJoin(wants, "; ") + OtherRobotsHint(node, options)));
  }
  if (stop.stop_requested()) return false;
  trouble.Note(absl::OkStatus());
  for (const std::string& note : senses.feeds().notes()) std::cerr << Printable(note) + '\n';
  return true;
}

class Ros2Loop {
 public:
  Ros2Loop(RosNode& node, const Ros2Options& options, RosSenses& senses, Stepper stepper)
      : node_(node),
        options_(options),
        senses_(senses),
        stepper_(std::move(stepper)),
        wheels_(node, options.Resolve(options.cmd_vel)) {}

  absl::Status Run(const std::stop_token& stop) {
    COVEY_RETURN_IF_ERROR(Open());
    for (bool topics_changed = true; !stop.stop_requested(); topics_changed = senses_.Listen()) {
      if (topics_changed) wheel_trouble_.Note(wheels_.Connect());
      while (const std::optional<SensorFrame> frame = senses_.NextFrame()) Step(*frame);
      if (const auto bytes = goals_->Take()) Warn("the goal is not taken", TakeGoal(*bytes));
      if (const auto bytes = initial_poses_->Take()) Warn("the initial pose is not taken", TakeInitialPose(*bytes));
    }
    for (int sent = 0; sent < kLastCommands; ++sent) {
      Command({});
      std::this_thread::sleep_for(kLastCommandPause);
    }
    return absl::OkStatus();
  }

 private:
  absl::Status Open() {
    const auto transforms = std::ranges::find(senses_.feeds().all(), FeedKind::kTransforms, &Feed::kind);
    COVEY_ASSIGN_OR_RETURN(transforms_, node_.Advertise(transforms->topic, {.depth = 100}));
    COVEY_ASSIGN_OR_RETURN(goals_,
                           node_.Subscribe(TopicOf<RosPoseStamped>(options_.Resolve("goal_pose")), {.depth = 1}));
    COVEY_ASSIGN_OR_RETURN(
        initial_poses_,
        node_.Subscribe(TopicOf<RosPoseWithCovarianceStamped>(options_.Resolve("initialpose")), {.depth = 1}));
    COVEY_ASSIGN_OR_RETURN(display_, RosDisplay::Open(node_, options_, stepper_.uplink()));
    return absl::OkStatus();
  }

  void Step(const SensorFrame& frame) {
    const absl::StatusOr<DriveCommand> command = stepper_.Step(frame);
    Command(command.value_or(DriveCommand{}).velocity);
    step_trouble_.Note(At("stopping the robot", command.status()));
    if (stepper_.status().halt == Halt::kSensorSilent) {
      const std::vector<std::string> wants = senses_.Wants();
      sensor_trouble_.Note(
          absl::UnavailableError("stopping the robot: " + (wants.empty() ? "a sensor is silent" : wants.front())));
    } else {
      sensor_trouble_.Note(absl::OkStatus());
    }
    if (!command.ok()) return;
    const std::optional<Pose2> map_from_body = stepper_.agent().map_from_body();
    display_->Follow(stepper_, map_from_body, ToRosTime(senses_.RosNowS()));
    map_from_odom_ = map_from_body ? std::optional(*map_from_body * frame.odom_from_body.Inverse()) : std::nullopt;
    if (!map_from_odom_) return;
    const RosHeader header{ToRosTime(senses_.pairer().odometry().newest().stamp_s + kTransformLeadS),
                           options_.map_frame};
    transforms_->Write(
        ToCdr(RosTfMessage{{{header, senses_.pairer().odometry_frame(), ToRosTransform(Lift(*map_from_odom_))}}}));
  }

  void Command(const Twist2& velocity) {
    wheels_.Command(velocity, {ToRosTime(senses_.RosNowS()), senses_.pairer().body_frame()}, senses_.now_s());
  }

  absl::Status TakeGoal(const std::string& bytes) {
    COVEY_ASSIGN_OR_RETURN(const RosPoseStamped goal, FromCdr<RosPoseStamped>(bytes));
    COVEY_ASSIGN_OR_RETURN(const Pose2 map_from_body, InMap(goal.header, goal.pose));
    if (stepper_.uplink() == nullptr) return absl::FailedPreconditionError("that needs --server");
    return stepper_.uplink()->Send(ErrandRequest{map_from_body});
  }

  absl::Status TakeInitialPose(const std::string& bytes) {
    COVEY_ASSIGN_OR_RETURN(const auto initial, FromCdr<RosPoseWithCovarianceStamped>(bytes));
    COVEY_ASSIGN_OR_RETURN(const Pose2 map_from_body, InMap(initial.header, initial.pose.pose));
    if (stepper_.agent().SuggestPose(map_from_body)) return absl::OkStatus();
    return absl::FailedPreconditionError("no saved map is in use; to place a robot in a new map, give --start");
  }

  // RViz gives a pose in its fixed frame, which is often odometry's.
  absl::StatusOr<Pose2> InMap(const RosHeader& header, const RosPose& pose) const {
    const std::optional<Pose2> planar = PlanarPoseOf(pose);
    if (!planar || planar->position().norm() > kMaxCoordinateM) {
      return absl::InvalidArgumentError("it is not finite, is too far away, or its quaternion is no rotation");
    }
    const std::string frame = FrameName(header.frame_id);
    if (frame == options_.map_frame || frame.empty()) return *planar;
    if (frame == senses_.pairer().odometry_frame() && map_from_odom_) return *map_from_odom_ * *planar;
    return absl::InvalidArgumentError(
        absl::StrCat("it is in the frame ", frame, "; set RViz's fixed frame to ", options_.map_frame));
  }

  static void Warn(const char* what, const absl::Status& status) {
    if (!status.ok()) PrintWarning(absl::StrCat(what, ": ", status.message()));
  }

  RosNode& node_;
  const Ros2Options& options_;
  RosSenses& senses_;
  Stepper stepper_;
  RosWheels wheels_;
  std::optional<RosEndpoint> transforms_;
  std::optional<RosEndpoint> goals_;
  std::optional<RosEndpoint> initial_poses_;
  std::unique_ptr<RosDisplay> display_;
  std::optional<Pose2> map_from_odom_;
  Trouble wheel_trouble_{"the robot's wheels are listening"};
  Trouble step_trouble_{"the robot's frames are usable again"};
  Trouble sensor_trouble_{"the robot's sensors are heard again"};
};

}  // namespace

absl::Status DriveRos2Robot(const Ros2Options& options, const RobotProfile& profile, const std::stop_token& stop,
                            absl::FunctionRef<absl::Status(const RobotProfile&, DriveLoop)> run) {
  COVEY_ASSIGN_OR_RETURN(const std::unique_ptr<RosNode> node, RosNode::Join());
  std::cout << "covey-agent joined ROS 2 domain " << node->domain_id() << std::endl;
  RosSenses senses(*node, options, profile);
  if (!AwaitRobot(*node, options, senses, stop)) return absl::OkStatus();
  const RobotProfile fitted = senses.Settle();
  if (fitted.lidars.size() < profile.lidars.size() || fitted.cameras.size() < profile.cameras.size()) {
    PrintWarning("the profile has more lidars or cameras than are read; name each with --scan-topic or --cloud-topic");
  }
  return run(fitted, [&](Stepper stepper) { return Ros2Loop(*node, options, senses, std::move(stepper)).Run(stop); });
}

}  // namespace covey
