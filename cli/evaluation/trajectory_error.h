// How far an estimated trajectory is from the truth.
#pragma once

#include <span>
#include <vector>

#include "shared/formats/relations.h"
#include "shared/geometry/pose2.h"

namespace covey {

// Poses in order of time.
class Timeline {
 public:
  // `poses` may be in any order, and there must be at least one.
  explicit Timeline(std::vector<StampedPose> poses);

  // Interpolated, and held at either end.
  Pose2 At(double stamp_s) const;
  // Whether `stamp_s` is between the first and last poses, give or take a second.
  bool Covers(double stamp_s) const;

  const std::vector<StampedPose>& poses() const { return poses_; }

 private:
  std::vector<StampedPose> poses_;
};

// The figures are zero while the count is.
struct ErrorSummary {
  int count = 0;
  double mean_m = 0;
  double mean_square_m2 = 0;
  double max_m = 0;
  double mean_deg = 0;

  void Add(const Pose2& error);
};

struct RelationErrors {
  ErrorSummary all;
  ErrorSummary revisits;  // Those between moments over a minute apart, which test loop closure.
  int uncovered = 0;      // Those with a moment that the estimate does not cover. They count all the same.
};

// The measure of Kümmerle and others (2009). Each error is the estimated motion times the inverse of the true one.
RelationErrors CompareWithRelations(const Timeline& estimate, std::span<const Relation> relations);

// Each estimated pose that `truth` covers, against the true one, with no alignment.
ErrorSummary CompareWithTruth(const Timeline& estimate, const Timeline& truth);

}  // namespace covey
