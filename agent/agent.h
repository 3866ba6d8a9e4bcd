// The engine on each robot. It has no I/O and no clock: a sensor frame and the server's word go in, and a drive
// command and messages for the server come out.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "agent/localization/bearings.h"
#include "agent/mapping/local_mapper.h"
#include "agent/navigation/navigator.h"
#include "agent/outage/outage.h"
#include "agent/sensing/neighbours.h"
#include "shared/config/option_table.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/fleet.h"
#include "shared/messages/keyframe.h"
#include "shared/messages/robot.h"

namespace covey {

// The `agent` section of a configuration.
struct AgentOptions {
  LocalMapperOptions mapping;
  NavigationOptions navigation;
  ObstacleOptions obstacles;
  LocalizationOptions localization;

  void Declare(const OptionTable& table);
};

struct AgentOutput {
  DriveCommand command;
  RobotStatus status;
  std::optional<Keyframe> keyframe;   // To be stored, then sent.
  std::optional<std::string> octree;  // As a .bt file, once for each time that an operator asks for it.
};

class Agent {
 public:
  Agent(const AgentOptions& options, const RobotProfile& profile);

  // `directive` is the newest that has arrived since the last step, if any has.
  AgentOutput Step(const SensorFrame& frame, const std::optional<Directive>& directive);
  // The same. `on_matched` is called between finding where the robot is and steering it, so that each can be timed.
  AgentOutput Step(const SensorFrame& frame, const std::optional<Directive>& directive,
                   const std::function<void()>& on_matched);

  // Where the robot was said to be when it was switched on, as a hint for localising in a saved map.
  void set_start(const std::optional<Pose2>& start) { bearings_.set_start(start); }

  // The newest keyframe of the boot before, in this boot's local frame. The first scan is matched with it.
  void set_last_view(std::optional<Keyframe> keyframe) { last_view_ = std::move(keyframe); }

  // Has it look for itself near that pose in its saved map, whatever it believed. Returns whether it holds one.
  bool SuggestPose(const Pose2& map_from_body) { return bearings_.Suggest(map_from_body); }

  // Where the robot is in its map, once it has localised or the server has said.
  std::optional<Pose2> map_from_body() const;

 private:
  // Returns the octree, if they ask for it.
  std::optional<std::string> Obey(const Orders& orders);
  void Configure(std::span<const std::string> settings);
  std::optional<Keyframe> Map(const SensorFrame& frame, std::span<const NearbyRobot> neighbours);
  Assignment Assign(double time_s);
  void Report(const SensorFrame& frame, const std::optional<Keyframe>& keyframe);

  AgentOptions options_;  // Its own, under any that operators have set.
  RobotProfile profile_;
  LocalMapper mapper_;
  Bearings bearings_;
  Navigator navigator_;
  Outage outage_;
  std::optional<Keyframe> last_view_;
  Directive directive_;  // The newest.
  Orders orders_;        // The last that it acted on.
  RobotStatus status_;
};

}  // namespace covey
