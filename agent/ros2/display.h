// What RViz draws: the map, the route that the robot is on, and where it has been. They are large, so a thread of its
// own sends them.
#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "agent/drivers/stepper.h"
#include "agent/ros2/options.h"
#include "agent/ros2/ros_node.h"
#include "shared/ros/messages.h"

namespace covey {

class RosDisplay {
 public:
  // `uplink` is null if there is no server.
  static absl::StatusOr<std::unique_ptr<RosDisplay>> Open(const RosNode& node, const Ros2Options& options,
                                                          Uplink* uplink);
  RosDisplay(RosEndpoint map, RosEndpoint plan, RosEndpoint path, std::string frame, Uplink* uplink);

  // Call after each step.
  void Follow(const Stepper& stepper, const std::optional<Pose2>& map_from_body, const RosTime& stamp);

 private:
  struct Scene {
    RosTime stamp;
    std::shared_ptr<const FloorPlan> saved_map;
    std::optional<Pose2> map_from_local;
    std::vector<Point2> route;
    std::deque<Pose2> trail;  // In the local frame.
  };

  void KeepShowing(const std::stop_token& stop);
  // Returns about how many bytes the map takes on the server's link.
  size_t ShowMap(const OccupancyGrid& grid, const Pose2& map_from_grid, const RosHeader& header) const;
  void ShowPaths(const Scene& scene, const RosHeader& header) const;

  const RosEndpoint map_;
  const RosEndpoint plan_;
  const RosEndpoint path_;
  const std::string frame_;
  Uplink* const uplink_;
  std::mutex mutex_;  // Guards `scene_`.
  Scene scene_;
  std::jthread thread_;
};

}  // namespace covey
