// Monte Carlo localisation: a likelihood field, beam skipping and KLD sampling.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "agent/localization/options.h"
#include "agent/localization/reference_map.h"
#include "shared/config/robot_profile.h"

namespace covey {

class ParticleFilter {
 public:
  ParticleFilter(const LocalizationOptions& options, DriveType drive) : options_(options), drive_(drive) {}

  void Seed(const Pose2& map_from_body, double sigma_m, double sigma_rad);

  // Draws the next generation from this one, each moved by `step` and its noise. It is as large as their spread needs.
  void Move(const Pose2& step);

  // `points` are in the body frame. Those that few particles can explain are of something that the map lacks, and are
  // skipped; returns how many.
  int Weigh(std::span<const SurfacePoint> points, const ReferenceMap& map);

  // Of the particles round the likeliest.
  Pose2 Mean() const;

  size_t size() const { return particles_.size(); }

 private:
  Pose2 Disturb(const Pose2& step);
  double Noise(double sigma) { return sigma * normal_(random_); }

  LocalizationOptions options_;
  DriveType drive_;
  std::vector<Pose2> particles_;
  std::vector<double> weights_;
  std::mt19937_64 random_{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp): a log must give the same result each time.
  std::normal_distribution<double> normal_;
};

}  // namespace covey
