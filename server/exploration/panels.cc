#include "server/exploration/panels.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace covey {
namespace {

constexpr double kFarthestPanelM = 10;
constexpr double kSeedLengthM = 0.4;
constexpr int kLeastSeedPoints = 4;
constexpr double kWidestPointGapM = 0.3;
constexpr double kFlatRmsM = 0.014;
constexpr double kOffPanelM = 0.028;
constexpr int kPanelRefits = 3;

constexpr double kNarrowestDoorM = 0.6;
constexpr double kWidestDoorM = 2.1;
constexpr double kPanelWidthM = 1;
constexpr double kSolidPointsPerM = 12;  // With fewer, a row of chairs or slats looks like a wall.
constexpr double kJambLengthM = 0.4;
constexpr double kLeastJambM = 0.2;  // Anything shorter is a bump in the wall.
constexpr double kJambShare = 0.75;
constexpr double kMostProudM = 0.2;  // What stands out farther is furniture.

// The points from `first` to `last`, and the line through them.
struct FlatRun {
  int first = 0;
  int last = 0;
  Pose2 body_from_line;  // With x towards the sensor.
  double rms_m = 0;

  double OffsetOf(const Point2& point) const { return body_from_line.heading().dot(point - body_from_line.position()); }
};

class PanelFinder {
 public:
  explicit PanelFinder(std::span<const Beam> beams) {
    for (const Beam& beam : beams) {
      if (!beam.hit || beam.range_m > kFarthestPanelM) continue;
      sensor_ = beam.origin.cast<double>();
      points_.emplace_back(beam.end().cast<double>());
    }
  }

  std::vector<Panel> Find() const {
    std::vector<Panel> panels;
    for (int first = 0; Has(first); ++first) {
      std::optional<FlatRun> run = SeedAt(first);
      if (!run) continue;
      for (int refit = 0; refit < kPanelRefits; ++refit) run = Fit(EndOf(*run, -1), EndOf(*run, 1));
      Cut(*run, panels);
      first = std::max(first, run->last);
    }
    return panels;
  }

 private:
  bool Has(int index) const { return index >= 0 && index < std::ssize(points_); }
  double Apart(int a, int b) const { return (points_[a] - points_[b]).norm(); }

  FlatRun Fit(int first, int last) const {
    const std::span points = std::span(points_).subspan(first, last - first + 1);
    const auto count = static_cast<double>(points.size());
    Point2 mean = Point2::Zero();
    for (const Point2& point : points) mean += point / count;
    Eigen::Matrix2d spread = Eigen::Matrix2d::Zero();
    for (const Point2& point : points) spread += (point - mean) * (point - mean).transpose() / count;
    Point2 out = Perpendicular(UnitVector(std::atan2(2 * spread(0, 1), spread(0, 0) - spread(1, 1)) / 2));
    if (out.dot(sensor_ - mean) < 0) out = -out;
    return {first, last, Pose2(mean, Bearing(out)), std::sqrt(std::max(0.0, out.dot(spread * out)))};
  }

  std::optional<FlatRun> SeedAt(int first) const {
    int last = first;
    for (; last - first + 1 < kLeastSeedPoints || Apart(first, last) < kSeedLengthM; ++last) {
      if (!Has(last + 1) || Apart(last, last + 1) > kWidestPointGapM) return std::nullopt;
    }
    const FlatRun run = Fit(first, last);
    return run.rms_m <= kFlatRmsM ? std::optional(run) : std::nullopt;
  }

  // How far the line goes from its middle in the direction of `step`. One stray point does not end it.
  int EndOf(const FlatRun& run, int step) const {
    int end = (run.first + run.last) / 2;
    for (int next = end + step; Has(next) && std::abs(next - end) <= 2; next += step) {
      if (std::abs(run.OffsetOf(points_[next])) < kOffPanelM && Apart(end, next) < kWidestPointGapM) end = next;
    }
    return end;
  }

  // 1 if what adjoins that end of the run is in front of it, -1 if a little behind, and otherwise 0.
  int JambAt(const FlatRun& run, int end, int step) const {
    int count = 0;
    int in_front = 0;
    int behind = 0;
    for (int next = end + step; Has(next) && Apart(end, next) < kJambLengthM; next += step, ++count) {
      const double offset_m = run.OffsetOf(points_[next]);
      in_front += static_cast<int>(offset_m > kOffPanelM);
      behind += static_cast<int>(offset_m < -kOffPanelM && offset_m > -kMostProudM);
    }
    if (count < 2 || Apart(end, end + count * step) < kLeastJambM) return 0;
    return static_cast<int>(in_front >= kJambShare * count) - static_cast<int>(behind >= kJambShare * count);
  }

  bool IsSolid(const Panel& panel, const FlatRun& run) const {
    int count = 0;
    for (int index = run.first; index <= run.last; ++index) {
      count += static_cast<int>((points_[index] - panel.body_from_panel.position()).norm() < panel.width_m / 2);
    }
    return count >= kSolidPointsPerM * panel.width_m;
  }

  void Cut(const FlatRun& run, std::vector<Panel>& panels) const {
    const Pose2 line_from_body = run.body_from_line.Inverse();
    const double from_m = (line_from_body * points_[run.first]).y();
    const double to_m = (line_from_body * points_[run.last]).y();
    const double length_m = std::abs(to_m - from_m);
    if (length_m < kNarrowestDoorM) return;
    const bool is_framed =
        length_m <= kWidestDoorM && run.rms_m <= kFlatRmsM && JambAt(run, run.first, -1) * JambAt(run, run.last, 1) > 0;
    const int pieces = is_framed ? 1 : static_cast<int>(std::lround(length_m / kPanelWidthM));
    for (int piece = 0; piece < pieces; ++piece) {
      const Pose2 line_from_panel(0, std::lerp(from_m, to_m, (piece + 0.5) / pieces), 0);
      const Panel panel{run.body_from_line * line_from_panel, length_m / pieces, is_framed};
      if (is_framed || IsSolid(panel, run)) panels.push_back(panel);
    }
  }

  Point2 sensor_ = Point2::Zero();
  std::vector<Point2> points_;
};

}  // namespace

std::vector<Panel> FindPanels(std::span<const Beam> beams) { return PanelFinder(beams).Find(); }

}  // namespace covey
