#include "cli/rbpf/particle_mapper.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "shared/matching/align.h"

namespace covey {
namespace {

// The step has already been matched with the last few metres, and matching with those again would only make all the
// particles alike. So a view joins the maps when the robot is this far on.
constexpr double kRecentM = 10;
constexpr size_t kMostRecentViews = 40;

constexpr size_t kPointsToMatch = 200;
constexpr double kLeastInlierShare = 0.2;
constexpr double kLogWeightOfFit = 3;  // Of a view that lies wholly on the map, over one that misses it.

// Scan matching drifts by more than its own covariance says. Each is for the square root of a metre.
constexpr double kDriftM = 0.01;
constexpr double kDriftRad = Radians(0.2);
constexpr double kSlackM = 0.05;

}  // namespace

void ParticleMapper::Add(const UncertainPose& step, SurfacePoints points) {
  const SurfacePoints sample = Sample(points, kPointsToMatch);
  for (Particle& particle : particles_) Propose(step, sample, particle);
  ResampleIfDegenerate();

  driven_m_ += step.mean.position().norm();
  recent_.push_back({std::move(points), driven_m_});
  while (driven_m_ - recent_.front().driven_m > kRecentM || recent_.size() > kMostRecentViews) {
    for (Particle& particle : particles_) {
      particle.map.Insert(recent_.front().points, particle.path[particle.path.size() - recent_.size()]);
    }
    recent_.pop_front();
  }
}

// Draws from the motion, and then lets the particle's own map pull it into place wherever that has something to say.
void ParticleMapper::Propose(const UncertainPose& step, const SurfacePoints& points, Particle& particle) {
  if (particle.path.empty()) {
    particle.path.push_back(step.mean);
    return;
  }
  const double effort = std::sqrt(step.mean.position().norm() + std::abs(step.mean.yaw()) + 1e-6);
  const Eigen::Matrix3d covariance = step.covariance + Covariance(kDriftM * effort, kDriftRad * effort);
  std::normal_distribution<double> normal;
  const Eigen::Vector3d noise =
      covariance.llt().matrixL() * Eigen::Vector3d{normal(random_), normal(random_), normal(random_)};
  Pose2 pose = particle.path.back() * step.mean * Pose2(noise.x(), noise.y(), noise.z());

  const Alignment match = Align(points, particle.map.Near(points, pose), pose,
                                {pose, Invert(covariance + Covariance(kSlackM, Radians(1)))});
  const double fit = match.inliers / static_cast<double>(std::max<size_t>(points.size(), 1));
  if (fit >= kLeastInlierShare) pose = match.map_from_points;
  particle.path.push_back(pose);
  particle.log_weight += kLogWeightOfFit * fit;
  particle.log_likelihood += kLogWeightOfFit * fit;
}

// Only when half of the particles have ceased to count, since each resampling loses paths that a later loop may need.
void ParticleMapper::ResampleIfDegenerate() {
  const double best = std::ranges::max_element(particles_, {}, &Particle::log_weight)->log_weight;
  std::vector<double> weights;
  double sum = 0;
  double squares = 0;
  for (const Particle& particle : particles_) {
    sum += weights.emplace_back(std::exp(particle.log_weight - best));
    squares += weights.back() * weights.back();
  }
  const auto count = static_cast<double>(particles_.size());
  if (sum * sum / squares >= count / 2) return;

  std::vector<Particle> next;
  double pointer = std::uniform_real_distribution<double>(0, sum / count)(random_);
  for (size_t i = 0; next.size() < particles_.size(); pointer += sum / count) {
    while (pointer > weights[i] && i + 1 < weights.size()) pointer -= weights[i++];
    next.emplace_back(particles_[i]).log_weight = 0;
  }
  particles_ = std::move(next);
  ++resamplings_;
}

std::vector<Pose2> ParticleMapper::BestPath() const {
  return std::ranges::max_element(particles_, {}, &Particle::log_likelihood)->path;
}

}  // namespace covey
