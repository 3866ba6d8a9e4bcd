// The most that a message may hold. Each is far above real use, and is there so that nonsense stops at the edge.
#pragma once

namespace covey {

inline constexpr int kMaxRequestBytes = 16 << 20;
inline constexpr int kMaxResponseBytes = 256 << 20;  // An exported map is one message.

inline constexpr int kMaxNameLength = 64;
inline constexpr int kMaxScans = 16;
inline constexpr int kMaxBeams = 32768;
inline constexpr int kMaxCorners = 4096;
inline constexpr int kMaxRoutePoints = 1 << 16;
inline constexpr int kMaxNeighbours = 1024;
inline constexpr int kMaxBoots = 1024;  // Of one robot, on one link.
inline constexpr int kMaxGridSide = 1 << 15;

inline constexpr double kMaxOdometryM = 1e8;  // Odometry may be in a geographic frame.
inline constexpr double kMaxCoordinateM = 1e5;
inline constexpr double kMaxSubmapM = 1000;
inline constexpr double kMaxBodyM = 100;
inline constexpr double kMaxRangeM = 1000;
inline constexpr double kMaxSpeed = 100;  // Metres or radians a second.
inline constexpr double kMaxAngle = 1e6;  // Odometry's yaw may wind up.
inline constexpr double kMaxTimeS = 1e11;

}  // namespace covey
