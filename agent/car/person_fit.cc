#include "agent/car/person_fit.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "agent/sensing/scan_geometry.h"

namespace covey {
namespace {

constexpr double kCoarseFitM = 0.05;
constexpr int kCoarseFitSteps = 7;
constexpr double kFineFitM = 0.0125;
constexpr int kFineFitSteps = 3;
constexpr double kRadiusStepM = 0.01;
constexpr double kThinnestPersonM = 0.12;
constexpr double kStoutestPersonM = 0.5;
constexpr double kFitBeamSpacingM = 0.02;
constexpr double kOnPersonM = 0.07;
constexpr double kInFrontOfPersonM = 0.25;
constexpr double kBeamsForAMetreOff = 8;
constexpr double kLeastFitBeams = 1.5;
constexpr double kLeastFitShare = 0.5;

struct FitBeam {
  Point2 way;
  double range_m = 0;
  bool is_too_near = false;
};

struct Agreement {
  double score = 0;  // One for each beam that ends on the disc, less one for each that contradicts it.
  int beams = 0;     // Those that nothing else stopped first.
  int too_near = 0;
};

std::vector<FitBeam> BeamsTowards(const Scan& scan, const Point2& centre, double reach_m) {
  const double spacing_m = std::max(centre.norm(), reach_m) * std::abs(scan.angle_increment);
  const auto stride = static_cast<size_t>(std::clamp(kFitBeamSpacingM / std::max(spacing_m, 1e-6), 1.0, 16.0));
  std::vector<FitBeam> beams;
  for (size_t beam = 0; beam < scan.ranges_m.size(); beam += stride) {
    const Point2 way = UnitVector(scan.BeamAngle(beam));
    const double range_m = RangeOf(scan, beam);
    if (std::isnan(range_m) || (centre.norm() > reach_m && !RangeToDisc(way, centre, reach_m))) continue;
    beams.push_back({way, range_m, IsTooNear(scan, beam)});
  }
  return beams;
}

Agreement AgreementOf(const std::vector<FitBeam>& beams, const Point2& centre, double radius_m) {
  Agreement agreement;
  for (const FitBeam& beam : beams) {
    const std::optional<double> range_m = RangeToDisc(beam.way, centre, radius_m);
    if (!range_m || beam.range_m < *range_m - kInFrontOfPersonM) continue;
    const double miss =
        (beam.is_too_near ? std::min(0.0, beam.range_m - *range_m) : beam.range_m - *range_m) / kOnPersonM;
    agreement.score += std::max(-1.0, 1 - miss * miss);
    ++agreement.beams;
    agreement.too_near += beam.is_too_near ? 1 : 0;
  }
  return agreement;
}

}  // namespace

std::optional<PersonFit> FitPerson(const Scan& scan, const Point2& expected, double radius_m) {
  const std::vector<FitBeam> beams = BeamsTowards(scan, expected, radius_m + (kCoarseFitSteps + 2) * kCoarseFitM);
  PersonFit best{expected, radius_m};
  Agreement agreement;
  double most = -std::numeric_limits<double>::infinity();
  const auto search = [&](double trial_radius_m, int steps, double step_m) {
    const Point2 middle = best.position;
    for (int y = -steps; y <= steps; ++y) {
      for (int x = -steps; x <= steps; ++x) {
        const Point2 centre = middle + Point2(x, y) * step_m;
        const Agreement trial = AgreementOf(beams, centre, trial_radius_m);
        const double merit = trial.score - kBeamsForAMetreOff * (centre - expected).norm();
        if (merit <= most) continue;
        most = merit;
        agreement = trial;
        best = {centre, trial_radius_m, trial.too_near == 0};
      }
    }
  };
  search(radius_m, kCoarseFitSteps, kCoarseFitM);
  search(radius_m, kFineFitSteps, kFineFitM);
  // Without ranges, a stout person looks like a thin one who is nearer.
  if (best.is_measured) {
    for (const double change_m : {kRadiusStepM, -kRadiusStepM}) {
      search(std::clamp(radius_m + change_m, kThinnestPersonM, kStoutestPersonM), 1, kFineFitM);
    }
  }
  if (agreement.score < std::max(kLeastFitBeams, kLeastFitShare * agreement.beams)) return std::nullopt;
  return best;
}

std::optional<double> RangeToDisc(const Point2& way, const Point2& centre, double radius_m) {
  const double aside_m = Cross(way, centre);
  if (std::abs(aside_m) > radius_m) return std::nullopt;
  const double range_m = way.dot(centre) - std::sqrt(radius_m * radius_m - aside_m * aside_m);
  return range_m > 0 ? std::optional(range_m) : std::nullopt;
}

bool IsTooNear(const Scan& scan, size_t beam) { return scan.ranges_m[beam] == -std::numeric_limits<float>::infinity(); }

}  // namespace covey
