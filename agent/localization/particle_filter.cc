#include "agent/localization/particle_filter.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace covey {
namespace {

// Steps come from scan matching, so their noise is less than wheels' would be.
constexpr double kMetresPerMetre = 0.1;
constexpr double kMetresPerRadian = 0.05;
constexpr double kRadiansPerRadian = 0.05;
constexpr double kRadiansPerMetre = 0.04;

constexpr size_t kBeamsWeighed = 60;
constexpr double kHitSigmaCm = 10;
constexpr double kStrayLikelihood = 0.1;
constexpr double kBeamIndependence = 0.25;  // Neighbouring beams share their errors.
constexpr int kExplainedCm = 25;
constexpr double kLeastShareExplaining = 0.3;
constexpr double kMostShareSkipped = 0.9;  // If more disagree, it is the particles that are wrong.

// Fox's bound: with 99% probability, so many samples are within 0.05 nats of a distribution that fills `bins`.
double SamplesFor(size_t bins) {
  constexpr double kDivergence = 0.05;
  constexpr double kQuantile = 2.33;
  if (bins < 2) return 0;
  const auto degrees = static_cast<double>(bins - 1);
  const double spread = 2 / (9 * degrees);
  return degrees / (2 * kDivergence) * std::pow(1 - spread + std::sqrt(spread) * kQuantile, 3);
}

std::tuple<int, int, int> BinOf(const Pose2& pose) {
  const Cell cell = GridLayout{.resolution_m = 0.1}.CellAt(pose.position());
  return {cell.x, cell.y, FloorToInt(pose.yaw() / Radians(5))};
}

const std::vector<double>& LogLikelihoodByCentimetre() {
  static const std::vector<double> kTable = [] {
    std::vector<double> table;
    for (int cm = 0; cm <= UINT8_MAX; ++cm) {
      table.push_back(kBeamIndependence * std::log(kStrayLikelihood + std::exp(-std::pow(cm / kHitSigmaCm, 2) / 2)));
    }
    return table;
  }();
  return kTable;
}

}  // namespace

void ParticleFilter::Seed(const Pose2& map_from_body, double sigma_m, double sigma_rad) {
  particles_.resize(std::max(options_.least_particles, options_.most_particles));
  for (Pose2& particle : particles_) particle = map_from_body * Pose2{Noise(sigma_m), Noise(sigma_m), Noise(sigma_rad)};
  weights_.assign(particles_.size(), 1);
}

void ParticleFilter::Move(const Pose2& step) {
  std::discrete_distribution<size_t> parent(weights_.begin(), weights_.end());
  absl::flat_hash_set<std::tuple<int, int, int>> bins;
  std::vector<Pose2> next;
  for (double wanted = 0; std::ssize(next) < options_.least_particles || static_cast<double>(next.size()) < wanted;) {
    const Pose2& from = particles_[parent(random_)];
    next.push_back(from * Disturb(step));
    if (bins.insert(BinOf(next.back())).second)
      wanted = std::min<double>(SamplesFor(bins.size()), options_.most_particles);
  }
  particles_ = std::move(next);
  weights_.assign(particles_.size(), 1);
}

// A differential drive, or a car, turns, drives straight and turns again. An omnidirectional one slips any way.
Pose2 ParticleFilter::Disturb(const Pose2& step) {
  const double metres = step.position().norm();
  const double sigma_m = kMetresPerMetre * metres + kMetresPerRadian * std::abs(step.yaw());
  const double sigma_rad = kRadiansPerRadian * std::abs(step.yaw()) + kRadiansPerMetre * metres;
  if (drive_ == DriveType::kOmnidirectional) return step * Pose2{Noise(sigma_m), Noise(sigma_m), Noise(sigma_rad)};
  const double first_turn = Noise(sigma_rad);
  const Point2 driven = UnitVector(Bearing(step.position()) + first_turn) * (metres + Noise(sigma_m));
  return {driven, step.yaw() + first_turn + Noise(sigma_rad)};
}

int ParticleFilter::Weigh(std::span<const SurfacePoint> points, const ReferenceMap& map) {
  std::vector<std::vector<uint8_t>> explained;
  std::vector<std::vector<uint8_t>> skipped;
  for (const SurfacePoint& point : Sample(points, kBeamsWeighed)) {
    const Point2 in_body = point.position.cast<double>();
    std::vector<uint8_t> misses_cm(particles_.size());
    std::ranges::transform(particles_, misses_cm.begin(),
                           [&](const Pose2& particle) { return map.CentimetresFromSurface(particle * in_body); });
    const auto explaining =
        static_cast<double>(std::ranges::count_if(misses_cm, [](int cm) { return cm < kExplainedCm; }));
    (explaining >= kLeastShareExplaining * static_cast<double>(size()) ? explained : skipped)
        .push_back(std::move(misses_cm));
  }
  if (static_cast<double>(skipped.size()) >
      kMostShareSkipped * static_cast<double>(skipped.size() + explained.size())) {
    explained.insert(explained.end(), skipped.begin(), skipped.end());
    skipped.clear();
  }
  const std::vector<double>& log_likelihood = LogLikelihoodByCentimetre();
  for (size_t i = 0; i < size(); ++i) {
    double sum = 0;
    for (const std::vector<uint8_t>& misses_cm : explained) sum += log_likelihood[misses_cm[i]];
    weights_[i] = std::exp(sum);
  }
  return static_cast<int>(skipped.size());
}

Pose2 ParticleFilter::Mean() const {
  constexpr double kClusterM = 0.5;
  const Pose2& likeliest = particles_[std::ranges::max_element(weights_) - weights_.begin()];
  Point2 position = Point2::Zero();
  Point2 heading = Point2::Zero();
  double total = 0;
  for (size_t i = 0; i < size(); ++i) {
    if (Distance(particles_[i], likeliest) > kClusterM) continue;
    position += weights_[i] * particles_[i].position();
    heading += weights_[i] * particles_[i].heading();
    total += weights_[i];
  }
  return {position / total, Bearing(heading)};
}

}  // namespace covey
