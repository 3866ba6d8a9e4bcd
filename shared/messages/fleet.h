// What passes between an agent and the server, keyframes aside: the plain form of fleet.proto.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "shared/geometry/polygon.h"
#include "shared/geometry/pose2.h"
#include "shared/messages/library.h"

namespace covey {

// What the server needs to know to route a robot and to choose where it looks from.
struct Capabilities {
  Footprint footprint;
  double max_speed_mps = 0;
  double max_turn_rate_rps = 0;
  double lidar_range_m = 0;
  double lidar_fov = 0;          // Radians, of all lidars together.
  double lidar_yaw = 0;          // The middle of that field of view, in the body frame.
  double height_m = 0;           // Zero if unknown, and then it is not sent under anything.
  double min_turn_radius_m = 0;  // Zero if it turns on the spot.
};

// Opens every connection. Each boot of an agent has a local frame, and a run of keyframes, of its own.
struct Hello {
  std::string robot;
  uint64_t boot = 0;
  Capabilities capabilities;
  std::optional<Pose2> start;  // A hint of `map_from_local`. With none, the robot begins a map of its own.
};

enum class GoalState : uint8_t { kNone, kDriving, kReached, kFailed };

enum class GoalFailure : uint8_t {
  kNone,
  kGoalInObstacle,
  kNoPath,
  kBlockedByRobot,
  kNoProgress,
  kSensorSilent,
};

// Why a robot stands whatever it is asked to do.
enum class Halt : uint8_t { kNone, kOperator, kEmergencyStop, kSensorSilent, kBumper, kCliff };

// Where a robot that holds a saved map takes itself to be.
struct Localization {
  int map = 0;  // Its id; zero if the robot holds none.
  int version = 0;
  bool sure = false;
  // Absent while the robot is unsure, or has driven off what the map shows.
  std::optional<Pose2> map_from_local;
};

// Latest wins; never queued.
struct RobotStatus {
  double time_s = 0;  // The robot's monotonic clock.
  Pose2 local_from_body;
  Twist2 velocity;
  double distance_m = 0;       // Driven in this boot.
  uint64_t last_keyframe = 0;  // The sequence number of the newest keyframe made, sent or not.
  uint64_t goal_id = 0;        // The goal that the next two fields speak of.
  GoalState goal_state = GoalState::kNone;
  GoalFailure goal_failure = GoalFailure::kNone;
  Halt halt = Halt::kNone;
  uint64_t orders_revision = 0;   // Of the newest orders that it has acted on.
  std::string orders_refusal;     // Why it took none of their settings, or empty.
  uint64_t clouds_dropped = 0;    // In this boot, for being empty, without a measurement, or too large.
  std::optional<double> battery;  // The charge left, from 0 to 1, if the robot says.
  Localization localization;
  double cut_off_s = 0;  // For how long in all, in this boot, it has acted on its own for want of a link.
};

// In the frame of the robot's map. When the map moves, the server sends the same id again with new coordinates.
struct Goal {
  uint64_t id = 0;  // From 1.
  Point2 position = Point2::Zero();
  std::optional<double> yaw;  // The way to face on arrival, if it matters.
  std::vector<Point2> route;  // From where the robot was to `position`, as straight legs.
  bool is_errand = false;     // The place itself is wanted, not the view from it. Its route may cross unknown floor.
};

enum class Side : uint8_t { kLeft, kRight };

struct WallTask {
  Side side = Side::kRight;
  double distance_m = 0.5;  // From the wall to the side of the body.
  uint64_t seed = 1;        // For the choice to go straight on.

  bool operator==(const WallTask&) const = default;
};

// What operators have told one robot. They outlast missions.
struct Orders {
  uint64_t revision = 0;  // Grows with every change. Zero is a server that has given none, and changes nothing.
  bool stopped = false;
  std::vector<std::string> settings;  // Each `key=value`, over the agent's own configuration.
  uint64_t clear_octree = 0;          // The revision at which each was last asked for.
  uint64_t send_octree = 0;

  bool operator==(const Orders&) const = default;
};

struct Neighbour {
  std::string robot;
  Pose2 map_from_body;
  Twist2 velocity;
  double radius_m = 0;  // Of the smallest circle around its footprint.
  double age_s = 0;     // How much older its pose is than the receiver's status of `Directive::status_time_s`.
};

// An operator's hand on the controls. The robot follows each only for a moment, so it stops when they cease.
struct Teleop {
  Twist2 velocity;
  double given_s = 0;  // On the robot's clock.
};

// What a robot may do by itself when directives cease: finish its goal, go on exploring or following its wall, and then
// go back to where it last had a link.
struct Contingency {
  double go_on_s = 0;
  Polygon boundary;               // In the frame of the robot's map; empty for none.
  std::optional<double> range_m;  // From that place, since it knows only the keep-out zones near by.
};

// Everything that the server wants one robot to know and do. Latest wins, so a lost one does no harm.
struct Directive {
  double status_time_s = 0;             // The newest status of this robot that the server had.
  double caught_up_time_s = 0;          // The server has finished all work begun before this time on the robot's clock.
  std::optional<Pose2> map_from_local;  // Absent until the robot's first keyframe has arrived.
  std::optional<Goal> goal;             // Absent: stand still.
  std::vector<Neighbour> neighbours;    // Robots near by in the same map.
  std::optional<WallTask> follow_wall;  // In place of a goal.
  Orders orders;
  std::optional<Teleop> teleop;            // In place of a goal or a wall.
  std::shared_ptr<const LibraryMap> map;   // The one to localise in, or null. A link carries it only when it changes.
  std::optional<Contingency> contingency;  // Absent: if it is cut off, it finishes its goal and stands.
};

}  // namespace covey
