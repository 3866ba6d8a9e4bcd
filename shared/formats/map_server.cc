#include "shared/formats/map_server.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_format.h>
#include <absl/strings/str_replace.h>

#include <algorithm>
#include <array>

#include "shared/formats/files.h"
#include "shared/formats/image.h"
#include "shared/formats/limits.h"
#include "shared/formats/words.h"
#include "shared/formats/yaml.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr int kUnknownGrey = 205;

enum class Mode : uint8_t { kTrinary, kScale, kRaw };

struct MapHeader {
  std::string image;
  double resolution_m = 0;
  Pose2 origin;
  bool negate = false;
  double occupied_thresh = 0;
  double free_thresh = 0;
  Mode mode = Mode::kTrinary;
  std::optional<GeoOrigin> on_earth;
  std::optional<bool> drawn;

  // By the thresholds alone.
  Occupancy Classify(double grey) const {
    if (mode == Mode::kRaw && std::round(grey) > 100) return Occupancy::kUnknown;
    const double occupancy = mode == Mode::kRaw ? std::round(grey) / 100 : negate ? grey / 255 : 1 - grey / 255;
    if (occupancy > occupied_thresh) return Occupancy::kOccupied;
    return occupancy < free_thresh ? Occupancy::kFree : Occupancy::kUnknown;
  }
};

absl::StatusOr<GeoOrigin> ReadGeoOrigin(const YamlNode& node) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<double> numbers, node.Numbers("[latitude, longitude, yaw]", 360));
  if (std::abs(numbers[0]) > 90) return node.Error("has a latitude beyond 90 degrees; the latitude comes first");
  return GeoOrigin{{numbers[0], numbers[1]}, numbers[2]};
}

absl::StatusOr<MapHeader> ReadHeader(const YamlNode& file, std::vector<std::string>& warnings) {
  MapHeader header;
  size_t mode = 0;
  YamlFields fields(file);
  fields.Read("image", header.image);
  fields.Read("resolution", header.resolution_m, 0.001, 10);
  fields.Read("negate", header.negate);
  fields.Read("occupied_thresh", header.occupied_thresh, 0, 1);
  fields.Read("free_thresh", header.free_thresh, 0, 1);
  fields.ReadChoice("mode", mode, {"trinary", "scale", "raw"});
  const YamlNode* origin = fields.Child("origin");
  const YamlNode* on_earth = fields.Child("gnss_origin");
  if (fields.Child("drawn") != nullptr) fields.Read("drawn", header.drawn.emplace());
  COVEY_RETURN_IF_ERROR(fields.status());
  fields.Require({"image", "resolution", "origin", "occupied_thresh", "free_thresh"});
  // Other tools keep keys of their own in these files, so an unknown one is no error by itself.
  if (const absl::Status unknown = fields.UnknownKey(); !unknown.ok()) {
    if (!fields.status().ok()) {
      return absl::InvalidArgumentError(absl::StrFormat("%s (%s)", fields.status().message(), unknown.message()));
    }
    warnings.emplace_back(unknown.message());
  }
  COVEY_RETURN_IF_ERROR(fields.status());
  if (header.free_thresh > header.occupied_thresh) return file.Find("free_thresh")->Error("is over occupied_thresh");
  COVEY_ASSIGN_OR_RETURN(const std::vector<double> pose, origin->Numbers("[x, y, yaw]", 1e7));
  header.origin = Pose2(pose[0], pose[1], pose[2]);
  header.mode = static_cast<Mode>(mode);
  if (on_earth != nullptr) {
    COVEY_ASSIGN_OR_RETURN(header.on_earth, ReadGeoOrigin(*on_earth));
  }
  return header;
}

// A map that has been copied from another computer names its image by a path that is not here.
std::filesystem::path FindImage(const std::filesystem::path& folder, const std::string& name) {
  const std::filesystem::path named = folder / name;
  const std::filesystem::path beside = folder / name.substr(name.find_last_of("/\\") + 1);
  const bool from_elsewhere = name.starts_with('/') || name.find('\\') != std::string::npos;
  std::error_code ignored;
  return from_elsewhere && !exists(named, ignored) && exists(beside, ignored) ? beside : named;
}

// Returns whether any cell was kept unknown against the thresholds.
bool FillGrid(const MapHeader& header, const Image& image, OccupancyGrid& grid) {
  std::array<Occupancy, 3 * 255 + 1> by_sum{};  // Of red, green and blue.
  for (size_t sum = 0; sum < by_sum.size(); ++sum) by_sum[sum] = header.Classify(static_cast<double>(sum) / 3);
  const bool overrule = header.mode == Mode::kTrinary && by_sum[3 * kUnknownGrey] == Occupancy::kFree;
  if (overrule) by_sum[3 * kUnknownGrey] = Occupancy::kUnknown;
  const bool heed_alpha = header.mode == Mode::kScale && image.channels % 2 == 0;
  bool has_unknown_grey = false;
  for (int row = 0; row < image.height; ++row) {
    for (int x = 0; x < image.width; ++x) {
      const uint8_t* pixel = image.At(x, row);
      const int sum = image.channels < 3 ? 3 * pixel[0] : pixel[0] + pixel[1] + pixel[2];
      has_unknown_grey |= sum == 3 * kUnknownGrey;
      const bool transparent = heed_alpha && pixel[image.channels - 1] < 255;
      grid[{x, image.height - 1 - row}] = transparent ? Occupancy::kUnknown : by_sum[sum];
    }
  }
  return overrule && has_unknown_grey;
}

std::string YamlString(const std::string& text) {
  const auto is_plain = [](char c) { return absl::ascii_isalnum(c) || c == '.' || c == '_'; };
  return std::ranges::all_of(text, is_plain) ? text : "'" + absl::StrReplaceAll(text, {{"'", "''"}}) + "'";
}

// `cells` is a grid or a view of one, and `more` is whole lines of YAML.
template <typename Cells>
absl::Status WriteCells(const std::filesystem::path& yaml_path, const Cells& cells, double yaw,
                        const std::string& more) {
  const GridLayout& layout = cells.layout();
  std::string image = absl::StrFormat("P5\n%d %d\n255\n", layout.width, layout.height);
  image.reserve(image.size() + layout.size());
  for (int y = layout.height - 1; y >= 0; --y) {
    for (int x = 0; x < layout.width; ++x) {
      const Occupancy cell = cells[{x, y}];
      image += static_cast<char>(cell == Occupancy::kFree ? 254 : cell == Occupancy::kOccupied ? 0 : kUnknownGrey);
    }
  }
  const std::filesystem::path image_path = std::filesystem::path(yaml_path).replace_extension(".pgm");
  COVEY_RETURN_IF_ERROR(WriteFile(image_path, image));
  const Point2 origin = Pose2(0, 0, yaw) * layout.origin;
  return WriteFile(yaml_path, absl::StrFormat("image: %s\nmode: trinary\nresolution: %s\norigin: [%.6f, %.6f, %s]\n"
                                              "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n%s",
                                              YamlString(image_path.filename()), FormatNumber(layout.resolution_m),
                                              origin.x(), origin.y(), yaw == 0 ? "0.0" : FormatNumber(yaw), more));
}

}  // namespace

absl::StatusOr<SavedMap> ReadMap(const std::filesystem::path& yaml_path) {
  COVEY_ASSIGN_OR_RETURN(const YamlNode file, ReadYaml(yaml_path));
  return ReadMap(file, yaml_path.parent_path());
}

absl::StatusOr<SavedMap> ReadMap(const YamlNode& file, const std::filesystem::path& folder) {
  SavedMap map;
  COVEY_ASSIGN_OR_RETURN(const MapHeader header, ReadHeader(file, map.warnings));
  const absl::StatusOr<Image> image = ReadImage(FindImage(folder, header.image));
  if (!image.ok()) return At(file.Find("image")->place, image.status());
  if (const double side_m = std::max(image->width, image->height) * header.resolution_m; side_m > kMaxMapSideM) {
    return file.Find("resolution")
        ->Error(absl::StrFormat("makes the map %.0f m across, over the limit of %.0f m; write metres per cell", side_m,
                                kMaxMapSideM));
  }

  map.origin = header.on_earth;
  map.drawn = header.drawn;
  map.map_from_grid = Pose2(0, 0, header.origin.yaw());
  map.grid = OccupancyGrid({.origin = map.map_from_grid.Unrotate(header.origin.position()),
                            .resolution_m = header.resolution_m,
                            .width = image->width,
                            .height = image->height});
  if (FillGrid(header, *image, map.grid)) {
    map.warnings.push_back(file.Find("free_thresh")->place + ": free_thresh " + FormatNumber(header.free_thresh) +
                           " would make the grey of unknown (205) free; it stays unknown. Write 0.196");
  }
  return map;
}

absl::Status WriteMap(const std::filesystem::path& yaml_path, const OccupancyGrid& grid) {
  return WriteCells(yaml_path, KnownPart(grid), 0, "");
}

absl::Status WriteFloorPlan(const std::filesystem::path& yaml_path, const FloorPlan& plan) {
  std::string more;
  if (plan.origin) {
    more = absl::StrFormat("gnss_origin: [%.10f, %.10f, %s]\n", plan.origin->place.latitude_deg,
                           plan.origin->place.longitude_deg, FormatNumber(plan.origin->yaw));
  }
  if (plan.origin || plan.drawn) more += plan.drawn ? "drawn: true\n" : "drawn: false\n";
  return WriteCells(yaml_path, plan.grid, plan.yaw, more);
}

KnownPart::KnownPart(const OccupancyGrid& grid) : grid_(&grid) {
  constexpr int kRimCells = 4;
  const auto is_known = [](Occupancy cell) { return cell != Occupancy::kUnknown; };
  Cell least{grid.width(), grid.height()};
  Cell greatest{-1, -1};
  for (int y = 0; y < grid.height(); ++y) {
    const std::span<const Occupancy> row = grid.cells().subspan(grid.layout().IndexOf({0, y}), grid.width());
    const int first = static_cast<int>(std::find_if(row.begin(), row.end(), is_known) - row.begin());
    if (first == grid.width()) continue;
    const int last = static_cast<int>(row.rend() - std::find_if(row.rbegin(), row.rend(), is_known)) - 1;
    least = {std::min(least.x, first), std::min(least.y, y)};
    greatest = {std::max(greatest.x, last), y};
  }
  if (greatest.y < 0) least = greatest = {};
  first_ = least - Cell{kRimCells, kRimCells};
  layout_ = {.origin = grid.layout().origin + Point2(first_.x, first_.y) * grid.layout().resolution_m,
             .resolution_m = grid.layout().resolution_m,
             .width = greatest.x - least.x + 1 + 2 * kRimCells,
             .height = greatest.y - least.y + 1 + 2 * kRimCells};
}

OccupancyGrid CropToKnown(const OccupancyGrid& grid) {
  const KnownPart known(grid);
  OccupancyGrid cropped(known.layout());
  for (int y = 0; y < cropped.height(); ++y) {
    for (int x = 0; x < cropped.width(); ++x) cropped[{x, y}] = known[{x, y}];
  }
  return cropped;
}

}  // namespace covey
