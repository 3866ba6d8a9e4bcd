#include "cli/survey/octree_file.h"

#include <limits>
#include <optional>

#include "cli/survey/line_cursor.h"
#include "shared/formats/words.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr int kVoxelsOnSide = 1 << 16;
constexpr size_t kMostLeaves = 20'000'000;

// A node is two bits for each of its children, followed by those children that have children of their own.
struct OctreeWalk {
  absl::Status Read(const Eigen::Vector3i& first, int side) {
    enum Child : uint8_t { kUnknown, kFree, kOccupied, kInner };
    if (data.size() < 2) return absl::InvalidArgumentError("ends in the middle of its tree; copy the file again");
    if (side == 1) return absl::InvalidArgumentError("is damaged: its tree is deeper than an OctoMap's 16 levels");
    if (leaves.size() > kMostLeaves) return absl::InvalidArgumentError("has over 20 million leaves; use larger voxels");
    const int bits = static_cast<uint8_t>(data[0]) | static_cast<uint8_t>(data[1]) << 8;
    data.remove_prefix(2);
    for (int index = 0; index < 8; ++index) {
      const int child = bits >> (2 * index) & 3;
      const Eigen::Vector3i corner = first + side / 2 * Eigen::Vector3i(index & 1, index >> 1 & 1, index >> 2);
      if (child != kUnknown) ++nodes;
      if (child == kFree || child == kOccupied) leaves.push_back({corner, side / 2, child == kOccupied});
      if (child == kInner) COVEY_RETURN_IF_ERROR(Read(corner, side / 2));
    }
    return absl::OkStatus();
  }

  std::string_view data;
  int nodes = 1;
  std::vector<OctreeLeaf> leaves;
};

}  // namespace

bool IsOctree(std::string_view bytes) { return bytes.starts_with("# Octomap"); }

absl::StatusOr<OctreeFile> ParseOctree(std::string_view bytes, const std::string& name) {
  LineCursor lines(bytes, name);
  if (!bytes.starts_with("# Octomap OcTree binary file")) {
    return lines.Error("is not a binary OctoMap; make a .bt of it with OctoMap's convert_octree");
  }
  std::optional<int> nodes;
  std::optional<double> voxel_m;
  while (true) {
    if (!lines.Next()) return lines.Error("ends before a data line, so it is not a whole .bt file");
    const std::string_view key = lines.words().front();
    if (key == "data") break;
    if (key == "size") {
      const absl::StatusOr<int> size = ParseWholeNumber(lines.words().back(), 0, std::numeric_limits<int>::max());
      if (!size.ok()) return lines.Error(std::string(About(key, size.status()).message()));
      nodes = *size;
    } else if (key == "res") {
      const absl::StatusOr<double> resolution = ParseNumber(lines.words().back(), 0.001, 10);
      if (!resolution.ok()) return lines.Error(std::string(About(key, resolution.status()).message()));
      voxel_m = *resolution;
    }
  }
  if (!nodes || !voxel_m) return lines.Error("the header must give size and res, and then data");
  if (*nodes == 0 && lines.rest().find_first_not_of(" \t\r\n") == std::string_view::npos) return OctreeFile{*voxel_m};

  OctreeWalk walk{.data = lines.rest()};
  COVEY_RETURN_IF_ERROR(At(name, walk.Read(Eigen::Vector3i::Constant(-kVoxelsOnSide / 2), kVoxelsOnSide)));
  if (walk.nodes != *nodes) {
    return At(name, absl::InvalidArgumentError("is damaged: it has " + std::to_string(walk.nodes) +
                                               " nodes, and its header says " + std::to_string(*nodes)));
  }
  return OctreeFile{*voxel_m, std::move(walk.leaves)};
}

}  // namespace covey
