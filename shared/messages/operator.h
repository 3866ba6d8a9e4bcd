// What passes between an operator and the server: the plain form of operator.proto.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "shared/geometry/polygon.h"
#include "shared/geometry/pose2.h"
#include "shared/messages/fleet.h"

namespace covey {

using MissionId = int64_t;  // From 1.
using MapId = int;          // From 1. When two maps join, the lower id survives.

enum class Strategy : uint8_t { kClassic, kNearest, kLookahead };

enum class Task : uint8_t { kExplore, kGoto, kFollowWall, kPatrol };

// A place for one robot to drive to, in the frame of its map.
struct Destination {
  std::string robot;  // Empty for the nearest that has no other.
  Point2 position = Point2::Zero();
  std::optional<double> yaw;
  bool chosen = false;  // The server chose `robot`. It sets this and the next, whatever is submitted.
  bool arrived = false;
  std::string place;  // One of the saved map's. The server fills in `position` and `yaw` from it.
};

// A round of destinations for one robot, which is the first destination's.
struct Patrol {
  int laps = 0;    // Zero for no end.
  int visits = 0;  // Destinations called at so far. The server sets it, whatever is submitted.
};

struct MissionSpec {
  std::optional<Strategy> strategy;  // For exploring. The server's configured one if absent.
  Polygon boundary;                  // In the map frame; empty for none.
  std::optional<double> time_limit_s;
  Task task = Task::kExplore;
  std::vector<Destination> destinations;  // For `kGoto` and `kPatrol`.
  WallTask wall;                          // For `kFollowWall`.
  std::vector<std::string> robots;        // Those that take part; empty for all.
  std::vector<Polygon> keep_out;          // In the map frame. No robot drives into one.
  std::optional<double> coverage_m2;      // For exploring: the mission is complete once this much floor is mapped,
  std::optional<double> coverage_share;   // or this share, from 0 to 1, of the floor that there seems to be.
  bool return_home = false;               // Each robot ends the mission where it began it.
  Patrol patrol;
  bool extend_only = false;  // For exploring in a saved map: take what it shows on trust, and go only to its edges.
  std::string save_as;  // For exploring: save the map under this name, and use it. Default: that of the one in use.
};

using ExploreSpec = MissionSpec;

enum class MissionState : uint8_t { kQueued, kRunning, kComplete, kTimeout, kFailed, kCancelled, kPaused };

inline bool HasEnded(MissionState state) {
  return state != MissionState::kQueued && state != MissionState::kRunning && state != MissionState::kPaused;
}

// A place that a mission saw the edge of, and could not explore; or was sent to, and could not reach.
struct UnreachedPlace {
  MapId map = 0;
  Point2 position = Point2::Zero();
  std::string reason;
  std::string robot;                         // The one that was sent there, if one was.
  GoalFailure failure = GoalFailure::kNone;  // And why it did not arrive.
};

struct Mission {
  MissionId id = 0;
  MissionSpec spec;
  MissionState state = MissionState::kQueued;
  std::string reason;    // Why it ended.
  double elapsed_s = 0;  // Mission time, which advances with the robots' clocks.
  double explored_m2 = 0;
  int frontiers = 0;
  std::vector<UnreachedPlace> unreached;
};

struct Event {
  double time_s = 0;      // Mission time since the server's first robot.
  MissionId mission = 0;  // Zero if it belongs to none.
  std::string robot;      // Empty if it concerns none.
  std::string kind;       // Such as "goal_reached".
  std::string message;
};

struct RobotInfo {
  std::string name;
  bool connected = false;
  MapId map = 0;  // Zero until its first keyframe has arrived.
  Pose2 map_from_body;
  GoalState goal_state = GoalState::kNone;
  std::optional<Point2> goal;
  double distance_m = 0;
  uint64_t keyframes = 0;
  uint64_t uplink_bytes = 0;  // Received since the server started. Whoever holds the links fills it in.
  GoalFailure goal_failure = GoalFailure::kNone;
  Halt halt = Halt::kNone;
  Orders orders;
  uint64_t confirmed_revision = 0;  // Of the orders that the robot has acted on.
  std::string orders_refusal;
  uint64_t clouds_dropped = 0;
  std::optional<double> battery;
  std::string saved_map;  // NAME@VERSION of the one in use, if the robot holds it.
  bool unsure = false;    // Of where it is in that map.
  bool by_hand = false;   // An operator is driving it.
  std::string version;    // Its agent's, if known. Whoever holds the links fills in this and the next.
  std::string set_aside;  // Why the server takes nothing from it for now, or empty.
};

struct MapInfo {
  MapId id = 0;
  std::vector<std::string> robots;
  int submaps = 0;
  int keyframes = 0;
  int loops = 0;
  double explored_m2 = 0;
  std::string saved_as;  // NAME@VERSION of the saved map that it is drawn on, or empty.
};

// Each robot's keyframe poses in a map's frame, in the order that they were made.
using Trajectories = std::map<std::string, std::vector<StampedPose>>;

}  // namespace covey
