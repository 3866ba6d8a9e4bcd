#include <gtest/gtest.h>

#include "cli/rbpf/particle_mapper.h"

namespace covey {
namespace {

// What is within 3 m, of posts that stand in no pattern round a circle of 8 m radius.
SurfacePoints PostsSeenFrom(const Pose2& pose) {
  std::mt19937_64 random(7);
  std::uniform_real_distribution<double> across(-11, 11);
  SurfacePoints points;
  for (int post = 0; post < 600; ++post) {
    const Point2 in_body = pose.Inverse() * Point2{across(random), across(random)};
    if (in_body.norm() < 3) points.push_back({in_body.cast<float>(), -in_body.normalized().cast<float>()});
  }
  return points;
}

TEST(TiledSurfaces, ACopySharesEveryTileButTheOneThatItWrites) {
  TiledSurfaces map;
  map.Insert(SurfacePoints{{{1, 1}, {1, 0}}, {{5, 1}, {1, 0}}, {{9, 1}, {1, 0}}}, Pose2());
  TiledSurfaces copy = map;
  const SurfacePoints more{{{1.05F, 1}, {1, 0}}, {{5.5F, 1.5F}, {1, 0}}};
  copy.Insert(more, Pose2());
  EXPECT_EQ(copy.TilesSharedWith(map), 2);
  EXPECT_EQ(map.Near(more, Pose2()).points().size(), 2);
  EXPECT_EQ(copy.Near(more, Pose2()).points().size(), 3);
}

// The steps turn 0.1 degree too far in each metre, which would leave the path 0.7 m and 5 degrees out after a lap.
TEST(ParticleMapper, ClosesALoopThatTheStepsAloneDoNot) {
  const Pose2 step = Integrate({1, 0, 1.0 / 8}, 1);
  Pose2 truth(0, -8, 0);
  ParticleMapper mapper(150);
  mapper.Add({truth}, PostsSeenFrom(truth));
  for (int metre = 0; metre < 65; ++metre) {
    truth = truth * step;
    mapper.Add({step * Pose2(0, 0, Radians(0.1)), Covariance(0.01, Radians(0.2))}, PostsSeenFrom(truth));
  }
  const std::vector<Pose2> path = mapper.BestPath();
  const Pose2 true_start = Pose2(0, -8, 0) * Integrate({1, 0, 1.0 / 8}, 15);
  EXPECT_LT(Distance(path[15].Inverse() * path.back(), true_start.Inverse() * truth), 0.1);
  EXPECT_GT(mapper.resamplings(), 0);
  EXPECT_LT(mapper.resamplings(), 15);
}

}  // namespace
}  // namespace covey
