#include "agent/control/wall/contour.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace covey {
namespace {

constexpr double kSamePointM = 1e-4;
constexpr double kRoundingRad = 1e-6;
constexpr size_t kMostContacts = 200;

enum class Roll : int8_t { kOnward = 1, kBack = -1 };

// Swings the disc about its contact until it touches another point. None, if the point stands alone.
std::optional<Contact> Pivot(std::span<const Point2> points, const Contact& contact, Roll roll) {
  const double sense = static_cast<double>(roll);
  const double radius_m = (contact.centre - contact.point).norm();
  const double from = Bearing(contact.centre - contact.point);
  double least_swing = std::numeric_limits<double>::infinity();
  const Point2* next = nullptr;
  for (const Point2& point : points) {
    const Point2 chord = point - contact.point;
    const double squared = chord.squaredNorm();
    if (squared >= 4 * radius_m * radius_m || squared < kSamePointM * kSamePointM) continue;
    double swing = WrapAngle(sense * (from - Bearing(chord)) - std::acos(std::sqrt(squared) / (2 * radius_m)));
    if (swing < -kRoundingRad) swing += 2 * kPi;
    if (swing >= least_swing) continue;
    least_swing = swing;
    next = &point;
  }
  if (next == nullptr) return std::nullopt;
  return Contact{*next, contact.point + radius_m * UnitVector(from - sense * least_swing)};
}

}  // namespace

std::optional<Contact> CastDisc(std::span<const Point2> points, double radius_m, const Point2& direction) {
  std::optional<Contact> first;
  double least_m = std::numeric_limits<double>::infinity();
  for (const Point2& point : points) {
    const double aside_m = Cross(direction, point);
    if (std::abs(aside_m) >= radius_m || point.dot(direction) <= 0) continue;
    const double travel_m = point.dot(direction) - std::sqrt(radius_m * radius_m - aside_m * aside_m);
    if (travel_m >= least_m) continue;
    least_m = travel_m;
    first = {point, direction * travel_m};
  }
  return first;
}

std::optional<Contact> CastWidestDisc(std::span<const Point2> points, double radius_m, double most_radius_m,
                                      const Point2& direction) {
  constexpr double kNarrowingM = 0.2;
  for (int step = 0; most_radius_m - step * kNarrowingM > radius_m; ++step) {
    const double wide_m = most_radius_m - step * kNarrowingM;
    const Point2 start = -direction * (wide_m - radius_m + kNarrowingM);
    if (std::ranges::any_of(points, [&](const Point2& point) { return (point - start).norm() < wide_m; })) continue;
    std::vector<Point2> from_start(points.begin(), points.end());
    for (Point2& point : from_start) point -= start;
    const std::optional<Contact> contact = CastDisc(from_start, wide_m, direction);
    if (!contact) return std::nullopt;
    return Contact{contact->point + start, contact->centre + start};
  }
  return CastDisc(points, radius_m, direction);
}

std::vector<Point2> TraceContour(std::span<const Point2> points, const Contact& start, double length_m) {
  const std::optional<Contact> before = Pivot(points, start, Roll::kBack);
  if (!before) return {start.point};
  std::vector<Point2> contour{before->point, start.point};
  for (Contact contact = start; length_m > 0 && contour.size() < kMostContacts;) {
    contact = Pivot(points, contact, Roll::kOnward).value_or(contact);
    length_m -= (contact.point - contour.back()).norm();
    contour.push_back(contact.point);
  }
  return contour;
}

}  // namespace covey
