// What happened in a mission, worked out from the database: everything that its report shows.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <string>
#include <vector>

#include "server/report/discovery.h"
#include "shared/messages/operator.h"

namespace covey {

struct AccountOptions {
  double resolution_m = 0.05;  // The server's `mapping.resolution_m`, which the database does not hold.
  // These bound the page's size. Each is shared among the maps or the robots. Figures are worked out before they apply.
  size_t most_pixels = 2'000'000;
  size_t most_runs = 250'000;
  size_t most_poses = 40'000;
};

// A stretch of a robot's path with no break in it. Stamps are seconds since the mission started.
struct PathPiece {
  MapId map = 0;
  std::vector<StampedPose> poses;
};

struct RobotAccount {
  std::string name;
  std::vector<double> seen_m2;  // The floor that it was the first to see, by the end of each step.
  double distance_m = 0;
  std::vector<PathPiece> path;
};

struct MapAccount {
  MapId id = 0;
  DiscoveryPicture picture;  // Its robots are numbered as in `MissionAccount::robots`, from 1.
};

struct MissionAccount {
  static constexpr int kSteps = 240;  // Step 0 is the start, and this one is the end.

  Mission mission;
  bool started = false;        // Otherwise there is nothing to replay.
  double duration_s = 0;       // Pauses included.
  double known_before_m2 = 0;  // Or seen meanwhile by robots that took no part.
  std::vector<RobotAccount> robots;
  std::vector<MapAccount> maps;
  std::vector<Event> events;       // Timed from the start.
  std::vector<std::string> notes;  // What the reader should know about the figures.

  // The floor known at the end.
  double mapped_m2() const;
};

// Reads the file as it is at one moment, whether or not a server has it, and changes nothing.
absl::StatusOr<MissionAccount> ReadAccount(const std::filesystem::path& database, MissionId id,
                                           const AccountOptions& options = {});

}  // namespace covey
