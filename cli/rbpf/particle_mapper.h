// A Rao-Blackwellised particle filter: each particle is a whole path, with the map that follows from it.
#pragma once

#include <deque>
#include <random>
#include <vector>

#include "cli/rbpf/tiled_surfaces.h"
#include "shared/geometry/uncertain_pose.h"

namespace covey {

class ParticleMapper {
 public:
  explicit ParticleMapper(int particles) : particles_(particles) {}

  // `step` is the motion since the last view, as scan matching measured it; for the first view it is the pose.
  // `points` are in the body frame.
  void Add(const UncertainPose& step, SurfacePoints points);

  // The likeliest particle's pose at each view.
  std::vector<Pose2> BestPath() const;

  int resamplings() const { return resamplings_; }

 private:
  struct Particle {
    std::vector<Pose2> path;
    TiledSurfaces map;
    double log_weight = 0;  // Since the last resampling.
    double log_likelihood = 0;
  };

  struct View {
    SurfacePoints points;
    double driven_m = 0;
  };

  void Propose(const UncertainPose& step, const SurfacePoints& points, Particle& particle);
  void ResampleIfDegenerate();

  std::vector<Particle> particles_;
  std::deque<View> recent_;  // Not yet in the maps.
  double driven_m_ = 0;
  int resamplings_ = 0;
  std::mt19937_64 random_{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp): a log must give the same map each time.
};

}  // namespace covey
