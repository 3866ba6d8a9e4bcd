// All that a saved map means to the robot that holds it: where it is, whether it is sure, and where it may not go.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "agent/localization/keyframe_gate.h"
#include "agent/localization/options.h"
#include "agent/localization/wanderer.h"
#include "agent/mapping/local_mapper.h"
#include "shared/config/robot_profile.h"
#include "shared/messages/fleet.h"

namespace covey {

class Localizer;

class Bearings {
 public:
  Bearings(const LocalizationOptions& options, RobotProfile profile);
  Bearings(Bearings&& other) noexcept;
  Bearings& operator=(Bearings&& other) noexcept;
  ~Bearings();

  // Where the robot was said to be when it was switched on.
  void set_start(const std::optional<Pose2>& map_from_local) { start_ = map_from_local; }

  // Starts afresh, with a hint of where the robot now is. Returns whether there is a map for that.
  bool Suggest(const Pose2& map_from_body);

  // Call for each frame, after `mapper` has made `keyframe` of it, or none. Returns what the server should have of it.
  std::optional<Keyframe> Update(const Directive& directive, const SensorFrame& frame, LocalMapper& mapper,
                                 std::optional<Keyframe> keyframe);

  // It holds a map, and does not know where it is in it.
  bool unsure() const { return localizer_ && !report().sure; }

  // Its own word on the saved map, the server's beyond it or without one, and nothing while it is unsure.
  const std::optional<Pose2>& map_from_local() const { return map_from_local_; }

  Localization report() const;

  // A goal of its own, in the local frame, for a robot that must see more. `ended` is as the wanderer takes it.
  std::optional<Goal> Wander(double time_s, uint64_t ended);

  // Points in the local frame along the map's keep-out zones, and the edges of a drawn floor.
  std::vector<Point2> Fences() const;

  // For an unsure robot, and in and on the way into slow zones.
  double SpeedLimit() const;

 private:
  void Hold(const Directive& directive);
  void Restart(const std::optional<Pose2>& map_from_local);

  LocalizationOptions options_;
  RobotProfile profile_;
  std::optional<Pose2> start_;
  std::shared_ptr<const LibraryMap> map_;
  std::unique_ptr<Localizer> localizer_;
  std::optional<Wanderer> wanderer_;
  KeyframeGate gate_;
  Pose2 local_from_body_;
  std::optional<Pose2> map_from_local_;
};

}  // namespace covey
