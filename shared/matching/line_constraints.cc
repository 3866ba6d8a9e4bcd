#include "shared/matching/line_constraints.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shared/matching/line_constraints.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace covey::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void SumConstraints(const float* table, size_t stride, size_t count, const Pose2& pose, float scale_m,
                    NormalEquations& equations) {
  const hn::CappedTag<float, 16> d;
  const auto cos = hn::Set(d, static_cast<float>(pose.heading().x()));
  const auto sin = hn::Set(d, static_cast<float>(pose.heading().y()));
  const auto shift_x = hn::Set(d, static_cast<float>(pose.x()));
  const auto shift_y = hn::Set(d, static_cast<float>(pose.y()));
  const auto scale_squared = hn::Set(d, scale_m * scale_m);
  auto xx = hn::Zero(d), xy = xx, xt = xx, yy = xx, yt = xx, tt = xx;  // NOLINT(readability-isolate-declaration)
  auto xr = xx, yr = xx, tr = xx, total = xx;                          // NOLINT(readability-isolate-declaration)
  for (const float* row = table; row < table + count; row += hn::Lanes(d)) {
    const auto x = hn::LoadU(d, row + LineConstraints::kX * stride);
    const auto y = hn::LoadU(d, row + LineConstraints::kY * stride);
    const auto normal_x = hn::LoadU(d, row + LineConstraints::kNormalX * stride);
    const auto normal_y = hn::LoadU(d, row + LineConstraints::kNormalY * stride);
    const auto offset = hn::LoadU(d, row + LineConstraints::kOffset * stride);

    // The derivatives by x and y are the normal in the points' frame.
    const auto by_x = hn::MulAdd(cos, normal_x, hn::Mul(sin, normal_y));
    const auto by_y = hn::NegMulAdd(sin, normal_x, hn::Mul(cos, normal_y));
    const auto by_yaw = hn::NegMulAdd(y, by_x, hn::Mul(x, by_y));
    const auto shift = hn::MulAdd(normal_x, shift_x, hn::MulSub(normal_y, shift_y, offset));
    const auto residual = hn::MulAdd(by_x, x, hn::MulAdd(by_y, y, shift));
    const auto root = hn::Div(scale_squared, hn::MulAdd(residual, residual, scale_squared));
    const auto weight = hn::Mul(hn::LoadU(d, row + LineConstraints::kWeight * stride), hn::Mul(root, root));

    const auto weighted_x = hn::Mul(weight, by_x);
    const auto weighted_y = hn::Mul(weight, by_y);
    const auto weighted_yaw = hn::Mul(weight, by_yaw);
    xx = hn::MulAdd(weighted_x, by_x, xx);
    xy = hn::MulAdd(weighted_x, by_y, xy);
    xt = hn::MulAdd(weighted_x, by_yaw, xt);
    yy = hn::MulAdd(weighted_y, by_y, yy);
    yt = hn::MulAdd(weighted_y, by_yaw, yt);
    tt = hn::MulAdd(weighted_yaw, by_yaw, tt);
    xr = hn::MulAdd(weighted_x, residual, xr);
    yr = hn::MulAdd(weighted_y, residual, yr);
    tr = hn::MulAdd(weighted_yaw, residual, tr);
    total = hn::Add(total, weight);
  }
  const auto sum = [d](auto lanes) HWY_ATTR { return hn::GetLane(hn::SumOfLanes(d, lanes)); };
  equations.hessian << sum(xx), sum(xy), sum(xt), sum(xy), sum(yy), sum(yt), sum(xt), sum(yt), sum(tt);
  equations.gradient << sum(xr), sum(yr), sum(tr);
  equations.weight = sum(total);
}

}  // namespace covey::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace covey {

HWY_EXPORT(SumConstraints);

LineConstraints::LineConstraints(size_t capacity) {
  constexpr int kWidestVector = 16;
  table_.setZero(static_cast<Eigen::Index>(capacity) + kWidestVector, kColumns);
}

void LineConstraints::Clear() {
  table_.col(kWeight).head(size_).setZero();
  size_ = 0;
}

NormalEquations LineConstraints::Linearise(const Pose2& map_from_points, float scale_m) const {
  NormalEquations equations;
  HWY_DYNAMIC_DISPATCH(SumConstraints)(table_.data(), table_.rows(), size_, map_from_points, scale_m, equations);
  return equations;
}

}  // namespace covey
#endif
