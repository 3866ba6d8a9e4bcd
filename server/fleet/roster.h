// Who is in the fleet, where each robot is and where it has been sent. It also keeps mission time, which is whatever
// the foremost of the robots' clocks has added since that robot joined. A clock that stays behind is brought into line.
#pragma once

#include <absl/status/status.h>

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "server/fleet/anchored_goal.h"
#include "server/fleet/battery_gauge.h"
#include "server/mapping/mapper.h"
#include "server/traffic/roads.h"
#include "shared/config/option_table.h"
#include "shared/messages/fleet.h"
#include "shared/messages/operator.h"

namespace covey {

struct RosterOptions {
  double silent_after_s = 5;
  double battery_reserve = 0.1;
  double battery_charged = 0.8;
  double go_on_alone_s = 60;

  void Declare(const OptionTable& table);
};

// Whether a robot is excused from its mission's work, and for how long.
enum class Leave : uint8_t {
  kNone,
  kBrief,       // It is driving out of a keep-out zone.
  kAwaited,     // It is on its way home, or charging. Work that only it can do waits.
  kIndefinite,  // It counts as absent.
};

// The latest boot of one robot.
struct Member {
  Hello hello;
  TrackId track = 0;
  bool connected = false;
  bool silent = false;
  double heard_s = 0;                     // In mission time.
  double clock_offset_s = 0;              // Mission time less the robot's.
  std::optional<double> lagging_since_s;  // By its own clock.
  std::optional<RobotStatus> status;
  std::optional<Placement> placement;
  uint64_t keyframes = 0;            // That have arrived.
  double keyframes_s = 0;            // When one last arrived, or none was due.
  std::optional<uint64_t> stuck_at;  // The map gets no keyframe after this one, so the robot is of no use.
  std::optional<AnchoredGoal> goal;
  uint64_t last_goal_id = 0;
  std::optional<WallTask> wall;
  GoalFailure failure = GoalFailure::kNone;  // Why it gave up its last goal, until it is given another.
  bool enlisted = true;                      // It takes part in the running mission, if there is one.
  Leave leave = Leave::kNone;
  BatteryGauge battery;
  std::optional<Teleop> teleop;  // For a little while after an operator's last command.
  bool unsure = false;           // A saved map is in use, and the robot has not found itself in it.
  bool alone = false;            // By its last status it acts on its own, for want of directives.

  // The server knows where it is now.
  bool located() const { return !silent && status && placement; }
  // It can be given a goal.
  bool reachable() const { return connected && located() && !stuck_at && enlisted && !teleop && !alone; }
  // It can be given work.
  bool available() const { return reachable() && leave == Leave::kNone; }
  // It will soon be available again.
  bool awaited() const { return reachable() && (leave == Leave::kBrief || leave == Leave::kAwaited); }
  Halt halt() const { return status ? status->halt : Halt::kNone; }
  // A person has stopped it, and so may release it at any time.
  bool stopped() const { return halt() == Halt::kOperator || halt() == Halt::kEmergencyStop; }
  // Needs a status and a placement.
  Pose2 map_from_body() const { return placement->map_from_local * status->local_from_body; }
  // Of the goal that it holds, which it may not have heard of yet.
  GoalState goal_state() const;
};

// `member` must be located.
Traveller TravellerOf(const Member& member);

// In words for an operator.
const char* DescribeHalt(Halt halt);

class Roster {
 public:
  explicit Roster(const RosterOptions& options) : options_(options) {}

  // Refuses a name that is connected already, and capabilities that no robot has.
  absl::Status Connect(const Hello& hello, Mapper& mapper, std::span<const Hello> earlier_boots = {});
  // As `Mapper::AddTrack`, and remembers whether the boot had a start.
  TrackId AddTrack(const Hello& hello, Mapper& mapper);
  // Tells of a refused keyframe. If it is of the present boot, the robot gets no goal until a keyframe is accepted.
  void NoteRefusal(const std::string& robot, TrackId track, const std::string& why, const Mapper& mapper);
  // Call before any robot connects.
  void ResumeAt(double time_s) { now_s_ = time_s; }
  void Disconnect(const std::string& robot);
  absl::Status Receive(const std::string& robot, const RobotStatus& status);

  // Places each robot in its map, takes back the goals of those that have fallen silent, and tells what has happened.
  void Update(const Mapper& mapper, std::vector<Event>& events);

  // `robot` must be reachable. The goal is given a new id.
  void Assign(const std::string& robot, AnchoredGoal goal);
  // Changes the route of the goal that `robot` holds, unless that is no longer the one with this id.
  void Mend(const std::string& robot, AnchoredGoal goal);
  // Recalls `robot`, and says why to whoever asks.
  void GiveUp(const std::string& robot, GoalFailure failure);
  void Recall(const std::string& robot);
  void RecallAll();
  // Only these robots take part from now on; all of them if it is empty. It ends any wall following, and any leave.
  void Enlist(std::vector<std::string> robots);
  void FollowWall(const std::string& robot, const std::optional<WallTask>& task);
  // The robot loses its goal, and gets no other until shortly after the last call.
  absl::Status Drive(const std::string& robot, const Twist2& velocity);

  // A robot that begins or ends a leave loses its goal.
  void SetLeave(const std::string& robot, Leave leave);

  double now_s() const { return now_s_; }
  const std::map<std::string, Member>& members() const { return members_; }
  // Those in which a robot is available.
  std::set<MapId> MapsWithRobots() const;
  // The map whose frame is the site's: the saved map in use, or that of the robots that were given a start, or else the
  // lowest. It keeps its frame in every join. Absent while there is no map, or while the first scan of a robot with a
  // start is awaited.
  std::optional<MapId> SiteMap(const Mapper& mapper) const;
  std::vector<RobotInfo> Describe(const Mapper& mapper) const;

 private:
  bool IsEnlisted(const std::string& robot) const;
  void FollowClock(Member& member, double robot_time_s);
  static void FollowLocalization(Member& member, const Mapper& mapper, std::vector<Event>& events);
  void FollowKeyframes(Member& member, uint64_t arrived, std::vector<Event>& events) const;

  RosterOptions options_;
  double now_s_ = 0;
  std::map<std::string, Member> members_;
  std::set<TrackId> tracks_with_start_;
  std::vector<std::string> enlisted_;
  std::vector<Event> events_;
};

}  // namespace covey
