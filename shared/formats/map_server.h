// Maps in the format of ROS's map_server: a YAML file and the image that it names.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "shared/formats/yaml.h"
#include "shared/geometry/pose2.h"
#include "shared/grid/floor_plan.h"
#include "shared/grid/grid.h"

namespace covey {

struct SavedMap {
  OccupancyGrid grid;
  Pose2 map_from_grid;  // A pure rotation, by the yaw of the file's origin. For nearly every map it is the identity.
  std::vector<std::string> warnings;
  std::optional<GeoOrigin> origin;
  std::optional<bool> drawn;  // If the file does not say, a map is drawn if it has an origin.

  FloorPlan ToPlan() && { return {std::move(grid), map_from_grid.yaw(), origin, drawn.value_or(origin.has_value())}; }
};

// Cells between the two thresholds are unknown, in every mode.
absl::StatusOr<SavedMap> ReadMap(const std::filesystem::path& yaml_path);
// The same, from the YAML of a file in `folder`.
absl::StatusOr<SavedMap> ReadMap(const YamlNode& file, const std::filesystem::path& folder);

// Writes `grid`, cropped to what is known, as `yaml_path` and a .pgm beside it.
absl::Status WriteMap(const std::filesystem::path& yaml_path, const OccupancyGrid& grid);

// The same as `WriteMap` for the whole of `plan`, so that `ReadMap` gives it back.
absl::Status WriteFloorPlan(const std::filesystem::path& yaml_path, const FloorPlan& plan);

// A view of the smallest part of a grid that holds every known cell, with a rim of unknown ones, so that it is never
// empty. The grid must outlive it.
class KnownPart {
 public:
  explicit KnownPart(const OccupancyGrid& grid);

  const GridLayout& layout() const { return layout_; }
  Occupancy operator[](Cell cell) const { return grid_->ValueOr(cell + first_, Occupancy::kUnknown); }

 private:
  const OccupancyGrid* grid_;
  Cell first_;
  GridLayout layout_;
};

// A copy of that part.
OccupancyGrid CropToKnown(const OccupancyGrid& grid);

}  // namespace covey
