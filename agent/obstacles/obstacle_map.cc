#include "agent/obstacles/obstacle_map.h"

namespace covey {

struct ObstacleMap::State {};

ObstacleMap::ObstacleMap(const ObstacleOptions&, const RobotProfile&) {}
ObstacleMap::ObstacleMap(ObstacleMap&&) noexcept = default;
ObstacleMap& ObstacleMap::operator=(ObstacleMap&&) noexcept = default;
ObstacleMap::~ObstacleMap() = default;
void ObstacleMap::Configure(const ObstacleOptions&) {}
void ObstacleMap::Update(const SensorFrame&, const Pose2&, std::span<const NearbyRobot>) {}
std::span<const Obstacle> ObstacleMap::obstacles() const { return {}; }
std::span<const Point2> ObstacleMap::points() const { return {}; }
bool ObstacleMap::HasSeenFloor(const Point2&) const { return false; }
std::span<const Point2> ObstacleMap::unseen_edge() const { return {}; }
std::optional<Point2> ObstacleMap::WhereToLook(std::span<const Point2>) const { return std::nullopt; }
std::optional<double> ObstacleMap::heard_s() const { return std::nullopt; }
uint64_t ObstacleMap::clouds_dropped() const { return 0; }
void ObstacleMap::Clear() {}
void ObstacleMap::ClearBeyond(const Point2&, double) {}
std::string ObstacleMap::EncodeOctree() const { return {}; }
bool ObstacleMap::HasNews() const { return false; }
ObstacleReport ObstacleMap::TakeReport(const Pose2&) { return {}; }

}  // namespace covey
