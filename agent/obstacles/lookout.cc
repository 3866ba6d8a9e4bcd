#include "agent/obstacles/lookout.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "agent/obstacles/vantage.h"
#include "shared/search/legs.h"

namespace covey {
namespace {

constexpr double kBeyondBlindM = 0.1;
constexpr double kRoomToTurnM = 0.1;
constexpr double kLookAheadM = 1.2;  // Along the path, beyond the edge.

double StoppingDistance(const DriveLimits& drive) {
  constexpr double kReactionS = 0.3;
  const double speed = drive.max_speed_mps;
  return speed * (kReactionS + drive.command_delay_s + speed / (2 * drive.max_acceleration_mps2));
}

}  // namespace

double BlindRadius(const RobotProfile& profile) {
  double radius_m = std::numeric_limits<double>::infinity();
  for (const CameraProfile& camera : profile.cameras) {
    const double dip = std::min(kPi / 2, camera.mount.pitch + camera.vertical_fov / 2);
    if (dip <= 0) continue;
    const double ahead_m = std::max(camera.mount.position.z() / std::tan(dip), camera.range_min_m * std::cos(dip));
    radius_m = std::min(radius_m, (camera.mount.position.head<2>() + ahead_m * UnitVector(camera.mount.yaw)).norm());
  }
  return radius_m;
}

Lookout::Lookout(const RobotProfile& profile)
    : profile_(profile),
      body_radius_m_(profile.footprint.OuterRadius()),
      blind_radius_m_(std::max(BlindRadius(profile), body_radius_m_) + kBeyondBlindM),
      edge_radius_m_(std::max(blind_radius_m_, body_radius_m_ + StoppingDistance(profile.drive))) {}

bool Lookout::IsUnseen(const Ground& ground, Cell cell) const {
  if (!ground.layout().Contains(cell) || ground.floor()[cell].is_checked) return false;
  return !trusts_start_ || ground.floor()[cell].is_doubted ||
         (ground.layout().CentreOf(cell) - *start_).norm() > blind_radius_m_ + kBeyondBlindM;
}

void Lookout::SettleStart(const Ground& ground, const Point2& position, std::span<const Point2> returns) {
  if (is_start_settled_) return;
  start_ = position;
  switched_on_at_ = switched_on_at_.value_or(position);
  const double room_m = body_radius_m_ + kRoomToTurnM;
  bool is_cramped =
      std::ranges::any_of(returns, [&](const Point2& point) { return (point - position).norm() < room_m; });
  ForCellsWithin(ground.layout(), position, room_m,
                 [&](Cell cell) { is_cramped = is_cramped || ground.marks()[cell] != 0; });
  is_start_settled_ = !is_cramped || (position - *switched_on_at_).norm() > body_radius_m_;
}

void Lookout::Update(const Ground& ground, const Point2& position) {
  constexpr std::array<Cell, 4> kBeside = {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  position_ = position;
  start_ = start_.value_or(position);
  trusts_start_ = trusts_start_ && (position - *start_).norm() < blind_radius_m_ + 2 * body_radius_m_;
  unseen_edge_.clear();
  if (!std::isfinite(blind_radius_m_)) return;
  ForCellsWithin(ground.layout(), position, edge_radius_m_, [&](Cell cell) {
    if (!IsUnseen(ground, cell) || ground.marks()[cell] != 0) return;
    const auto is_open = [&](Cell side) {
      return !IsUnseen(ground, cell + side) && ground.marks().ValueOr(cell + side, 0) == 0;
    };
    if (std::ranges::any_of(kBeside, is_open)) unseen_edge_.push_back(ground.layout().CentreOf(cell));
  });
}

std::optional<Point2> Lookout::WhereToLook(const Ground& ground, std::span<const Point2> path) const {
  constexpr double kStepM = 0.15;
  if (!start_ || path.empty() || !std::isfinite(blind_radius_m_)) return std::nullopt;
  const double length_m = std::min(LengthOf(path), edge_radius_m_ + kLookAheadM);
  for (double along_m = 0; along_m < length_m + kStepM; along_m += kStepM) {
    Point2 sum = Point2::Zero();
    int count = 0;
    ForCellsWithin(ground.layout(), PointAlong(path, std::min(along_m, length_m)), body_radius_m_, [&](Cell cell) {
      const Point2 centre = ground.layout().CentreOf(cell);
      const bool can_be_seen = ground.marks()[cell] == 0 && (centre - position_).norm() > blind_radius_m_;
      if (!can_be_seen || !IsUnseen(ground, cell)) return;
      sum += centre;
      ++count;
    });
    if (count > 0) return sum / count;
  }
  return std::nullopt;
}

std::vector<Point2> Lookout::WayToSee(const Ground& ground, const Point2& spot) const {
  if (!start_ || !std::isfinite(blind_radius_m_)) return {};
  Grid<uint8_t> barred = ground.marks();
  for (size_t index = 0; index < ground.layout().size(); ++index) {
    if (IsUnseen(ground, ground.layout().CellOf(index))) barred.cells()[index] = 1;
  }
  return FindVantage(ground, barred, position_, spot, profile_);
}

}  // namespace covey
