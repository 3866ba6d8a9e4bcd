// The most that a message may hold. Each is far above real use, and is there so that nonsense stops at the edge.
#pragma once

namespace covey {

inline constexpr int kMaxRequestBytes = 16 << 20;
inline constexpr int kMaxFrameBytes = 64 << 20;  // Room for a cloud that is too large, so that it can be dropped.
inline constexpr int kMaxOctreeBytes = 8 << 20;
inline constexpr int kMaxResponseBytes = 256 << 20;  // An exported map is one message.

inline constexpr int kMaxNameLength = 64;
inline constexpr int kMaxScans = 16;
inline constexpr int kMaxBeams = 32768;
inline constexpr int kMaxClouds = 16;
inline constexpr int kMaxCloudPoints = 1 << 20;  // 1280 x 800 is within it.
inline constexpr int kMaxContacts = 1024;        // Bumpers, or cliff sensors.
inline constexpr int kMaxPolygons = 1 << 16;
inline constexpr int kMaxSettings = 256;
inline constexpr int kMaxSettingLength = 256;
inline constexpr int kMaxRefusalLength = 4096;
inline constexpr int kMaxRobotsNamed = 1024;
inline constexpr int kMaxCorners = 4096;
inline constexpr int kMaxRoutePoints = 1 << 16;
inline constexpr int kMaxNeighbours = 1024;
inline constexpr int kMaxBoots = 1024;  // Of one robot, on one link.
inline constexpr int kMaxGridSide = 1 << 15;
inline constexpr int kMaxSavedCells = 250'000'000;

inline constexpr double kMaxOdometryM = 1e8;  // Odometry may be in a geographic frame.
inline constexpr double kMaxCoordinateM = 1e5;
inline constexpr double kMaxSubmapM = 1000;
inline constexpr double kMaxBodyM = 100;
inline constexpr double kMaxRangeM = 1000;
inline constexpr double kMinWallDistanceM = 0.1;
inline constexpr double kMaxWallDistanceM = 2;
inline constexpr double kMinZoneSpeedMps = 0.05;
inline constexpr double kMaxSpeed = 100;  // Metres or radians a second.
inline constexpr double kMaxAngle = 1e6;  // Odometry's yaw may wind up.
inline constexpr double kMaxTimeS = 1e11;

}  // namespace covey
