#include "shared/rpc/scene_messages.h"

#include <algorithm>
#include <utility>

#include "shared/rpc/fields.h"
#include "shared/rpc/map_messages.h"
#include "shared/rpc/operator_messages.h"
#include "shared/status/status.h"

namespace covey {

void ToProto(const SceneWish& wish, v1::GetSceneRequest& proto) {
  proto.set_map_id(wish.map);
  proto.set_most_cells(wish.most_cells);
  proto.set_with_trees(wish.with_trees);
  proto.set_after_event(wish.after_event);
}

void ToProto(const Scene& scene, v1::GetSceneResponse& proto) {
  proto.set_map_id(scene.map);
  proto.mutable_map_ids()->Add(scene.maps.begin(), scene.maps.end());
  if (!scene.grid.cells().empty()) ToProto(scene.grid, *proto.mutable_grid());
  if (scene.mission) ToProto(*scene.mission, *proto.mutable_mission());
  for (const RobotInfo& robot : scene.robots) ToProto(robot, *proto.add_robots());
  for (const auto& [robot, route] : scene.routes) {
    v1::GetSceneResponse::Route& out = *proto.add_routes();
    out.set_robot(robot);
    ToProto(route, *out.mutable_corners());
  }
  ToProto(scene.frontiers, *proto.mutable_frontiers());
  for (const SceneTree& tree : scene.trees) {
    v1::GetSceneResponse::Tree& out = *proto.add_trees();
    ToProto(tree.nodes, *out.mutable_nodes());
    out.mutable_parents()->Add(tree.parents.begin(), tree.parents.end());
  }
  for (const Event& event : scene.events) ToProto(event, *proto.add_events());
  proto.set_last_event(scene.last_event);
}

absl::StatusOr<SceneWish> FromProto(const v1::GetSceneRequest& proto) {
  FieldReader read("request");
  return read.Finish(SceneWish{proto.map_id(),
                               static_cast<int>(read.Number("most_cells", proto.most_cells(), 0, kMaxGridSide)),
                               proto.with_trees(), proto.after_event()});
}

absl::StatusOr<Scene> FromProto(const v1::GetSceneResponse& proto) {
  FieldReader read("scene");
  const auto points = [&](const char* field, const RepeatedPoints& all) {
    return read.Points(field, all, kMaxRoutePoints, kMaxCoordinateM);
  };
  Scene scene{.map = proto.map_id(),
              .maps = {proto.map_ids().begin(), proto.map_ids().end()},
              .frontiers = points("frontiers", proto.frontiers()),
              .last_event = proto.last_event()};
  if (proto.has_grid()) {
    COVEY_ASSIGN_OR_RETURN(scene.grid, FromProto(proto.grid()));
  }
  if (proto.has_mission()) {
    COVEY_ASSIGN_OR_RETURN(scene.mission, FromProto(proto.mission()));
  }
  for (const v1::RobotInfo& robot : proto.robots()) {
    COVEY_ASSIGN_OR_RETURN(scene.robots.emplace_back(), FromProto(robot));
  }
  for (const auto& route : proto.routes()) scene.routes[route.robot()] = points("corners", route.corners());
  for (const auto& tree : proto.trees()) {
    const auto is_node = [&](uint32_t parent) { return std::cmp_less(parent, tree.nodes_size()); };
    if (tree.parents_size() != tree.nodes_size() || !std::ranges::all_of(tree.parents(), is_node)) {
      read.Refuse("parents", "must name a node for each node");
    }
    scene.trees.push_back({points("nodes", tree.nodes()), {tree.parents().begin(), tree.parents().end()}});
  }
  for (const v1::Event& event : proto.events()) {
    scene.events.push_back({event.time_s(), event.mission_id(), event.robot(), event.kind(), event.message()});
  }
  return read.Finish(std::move(scene));
}

}  // namespace covey
