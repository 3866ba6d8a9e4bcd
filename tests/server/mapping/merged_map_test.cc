#include "server/mapping/merged_map.h"

#include <gtest/gtest.h>

#include "tests/support/results.h"
#include "tests/support/survey.h"

namespace covey {
namespace {

// Field problem E6.
TEST(MergedMap, KeepsADoorOpenWhenTheSubmapThatSawItShutMoves) {
  const WallPlan shut = {{{2.02, -3}, {2.02, 3}}};
  const WallPlan open = {{{2.02, -3}, {2.02, -0.5}}, {{2.02, 0.5}, {2.02, 3}}};
  Atlas atlas{.tracks = {{.robot = "a", .start = Pose2()}}};
  for (uint64_t sequence = 1; sequence <= 21; ++sequence) {
    const bool is_last = sequence == 21;
    const Keyframe keyframe{
        .sequence = sequence, .submap = is_last ? 1U : 0U, .scans = {Pack(CastScan(is_last ? open : shut, {}), {})}};
    ASSERT_EQ(ErrorOf(atlas.Add(0, keyframe)), "OK");
  }
  const MapId id = atlas.submaps[0].map;
  MergedMap map(id, 0.05);
  const auto at = [&](const Point2& point) {
    const SubmapFrames frames({{id, atlas.submaps[0].map_from_submap}, {id, atlas.submaps[1].map_from_submap}});
    const auto snapshot = map.Snapshot(atlas, frames);
    return snapshot->grid[snapshot->grid.layout().CellAt(point)];
  };
  EXPECT_EQ(at({2.02, 0}), Occupancy::kFree);
  atlas.submaps[0].map_from_submap = Pose2(0, 0.1, 0);
  EXPECT_EQ(at({2.02, 0}), Occupancy::kFree);
  EXPECT_EQ(at({2.02, 3.05}), Occupancy::kOccupied);  // The wall has moved with it.
}

}  // namespace
}  // namespace covey
