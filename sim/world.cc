#include "sim/world.h"

#include "shared/config/installation.h"
#include "shared/formats/map_server.h"
#include "shared/formats/yaml.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr double kFarthestM = 1e5;
constexpr double kThinnestM = 0.001;
constexpr double kLatestS = 1e9;

enum class ShapeKind : uint8_t { kCylinder, kBox, kHole };

void SetFloor(SavedMap map, World& world) {
  world.floor = std::move(map.grid);
  world.world_from_floor = map.map_from_grid;
  world.warnings = std::move(map.warnings);
}

absl::StatusOr<SavedMap> ReadNamedMap(const YamlNode& node, const std::filesystem::path& folder) {
  COVEY_ASSIGN_OR_RETURN(const std::string name, node.Scalar());
  absl::StatusOr<SavedMap> map = ReadMap(folder / name);
  if (!map.ok()) return At(node.place, map.status());
  return map;
}

absl::StatusOr<SavedMap> ReadOpenFloor(const YamlNode& node) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<double> bounds, node.Numbers("[xmin, ymin, xmax, ymax]", kFarthestM));
  GridLayout layout{.origin = {bounds[0], bounds[1]}};
  layout.width = static_cast<int>(std::lround((bounds[2] - bounds[0]) / layout.resolution_m));
  layout.height = static_cast<int>(std::lround((bounds[3] - bounds[1]) / layout.resolution_m));
  if (layout.width < 1 || layout.height < 1) return node.Error("hold no floor; write [xmin, ymin, xmax, ymax]");
  if (layout.size() > 100'000'000) return node.Error("hold more floor than 500 m by 500 m; write them in metres");
  return SavedMap{.grid = OccupancyGrid(layout, Occupancy::kFree)};
}

absl::StatusOr<Shape> ReadShape(const YamlNode& node, ShapeKind kind) {
  Shape shape;
  Point2 position = Point2::Zero();
  double yaw = 0;
  YamlFields fields(node);
  fields.Require({"x", "y"});
  fields.Read("x", position.x(), -kFarthestM, kFarthestM);
  fields.Read("y", position.y(), -kFarthestM, kFarthestM);
  fields.Read("yaw", yaw, -2 * kPi - 0.1, 2 * kPi + 0.1);
  shape.world_from_shape = Pose2(position, yaw);
  if (kind == ShapeKind::kCylinder || (kind == ShapeKind::kHole && node.Find("radius") != nullptr)) {
    fields.Require({"radius"});
    fields.Read("radius", shape.outline.disc_radius_m, kThinnestM, kFarthestM);
  } else {
    Point2 size = Point2::Zero();
    fields.Require({"length", "width"});
    fields.Read("length", size.x(), kThinnestM, kFarthestM);
    fields.Read("width", size.y(), kThinnestM, kFarthestM);
    shape.outline = Footprint::Rectangle(size.x(), size.y());
  }
  if (kind == ShapeKind::kHole) {
    shape.z_min_m = -Shape::kForever;
    shape.z_max_m = 0;
  } else {
    fields.Read("z_min", shape.z_min_m, 0, kFarthestM);
    fields.Read("z_max", shape.z_max_m, 0, kFarthestM);
  }
  fields.Read("from", shape.from_s, 0, kLatestS);
  fields.Read("until", shape.until_s, 0, kLatestS);
  COVEY_RETURN_IF_ERROR(fields.Finish());
  if (shape.z_max_m <= shape.z_min_m) return node.Find("z_max")->Error("must be over z_min");
  if (shape.until_s <= shape.from_s) return node.Find("until")->Error("must be later than from");
  return shape;
}

absl::StatusOr<Walker> ReadWalker(const YamlNode& node) {
  Walker walker;
  YamlFields fields(node);
  fields.Require({"path"});
  fields.Read("speed", walker.speed_mps, 0, 5);
  fields.Read("radius", walker.radius_m, 0.01, 5);
  const std::span<const YamlNode> path = fields.List("path");
  COVEY_RETURN_IF_ERROR(fields.Finish());
  if (path.empty()) return node.Error("has an empty path; write [[x, y], [x, y]]");
  for (const YamlNode& point : path) {
    COVEY_ASSIGN_OR_RETURN(const std::vector<double> xy, point.Numbers("[x, y]", kFarthestM));
    walker.path.emplace_back(xy[0], xy[1]);
  }
  return walker;
}

}  // namespace

absl::StatusOr<World> LoadWorld(const std::string& name_or_path) {
  COVEY_ASSIGN_OR_RETURN(const std::filesystem::path path, FindConfig("worlds", name_or_path));
  COVEY_ASSIGN_OR_RETURN(const YamlNode file, ReadYaml(path));
  World world;
  if (file.Find("image") != nullptr || file.Find("resolution") != nullptr) {
    COVEY_ASSIGN_OR_RETURN(SavedMap map, ReadMap(file, path.parent_path()));
    SetFloor(std::move(map), world);
    return world;
  }

  YamlFields fields(file);
  const YamlNode* map = fields.Child("map");
  const YamlNode* bounds = fields.Child("bounds");
  const auto shape_lists = {std::pair(ShapeKind::kCylinder, fields.List("cylinders")),
                            std::pair(ShapeKind::kBox, fields.List("boxes")),
                            std::pair(ShapeKind::kHole, fields.List("holes"))};
  const std::span<const YamlNode> walkers = fields.List("walkers");
  COVEY_RETURN_IF_ERROR(fields.Finish());
  if ((map == nullptr) == (bounds == nullptr)) {
    return file.Error("must have either `map: FILE.yaml` or `bounds: [xmin, ymin, xmax, ymax]`");
  }

  COVEY_ASSIGN_OR_RETURN(SavedMap floor, map ? ReadNamedMap(*map, path.parent_path()) : ReadOpenFloor(*bounds));
  SetFloor(std::move(floor), world);
  for (const auto& [kind, nodes] : shape_lists) {
    for (const YamlNode& node : nodes) {
      COVEY_ASSIGN_OR_RETURN(world.shapes.emplace_back(), ReadShape(node, kind));
    }
  }
  for (const YamlNode& node : walkers) {
    COVEY_ASSIGN_OR_RETURN(world.walkers.emplace_back(), ReadWalker(node));
  }
  return world;
}

}  // namespace covey
