// Writes the CARMEN log of a robot that drives every corridor of a building of any size, to measure how mapping scales.
#include <absl/strings/str_format.h>

#include <algorithm>
#include <iostream>
#include <random>

#include "shared/config/command_line.h"
#include "shared/formats/files.h"
#include "shared/formats/tum.h"
#include "sim/simulator.h"

namespace covey {
namespace {

constexpr double kPitchM = 8;  // Corridors run along every multiple of this, each way.
constexpr double kHalfCorridorM = 1.5;

// Solid blocks, each with cupboards of its own along its sides.
World Building(Cell blocks) {
  const auto cells = [](int count) {
    return static_cast<int>(std::lround((count * kPitchM + 2 * kHalfCorridorM) / 0.05));
  };
  const GridLayout layout{Point2::Constant(-kHalfCorridorM), 0.05, cells(blocks.x), cells(blocks.y)};
  World world{.floor = OccupancyGrid(layout, Occupancy::kFree)};
  const auto fill = [&](const Point2& centre, double half_side_m) {
    const Cell first = layout.CellAt(centre - Point2::Constant(half_side_m));
    const Cell last = layout.CellAt(centre + Point2::Constant(half_side_m));
    for (int y = first.y; y <= last.y; ++y) {
      for (int x = first.x; x <= last.x; ++x) world.floor[{x, y}] = Occupancy::kOccupied;
    }
  };
  constexpr double kHalfBlockM = kPitchM / 2 - kHalfCorridorM;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> along(-kHalfBlockM, kHalfBlockM);
  std::uniform_real_distribution<double> depth(0.1, 0.6);
  for (int block = 0; block < blocks.x * blocks.y; ++block) {
    const Cell place{block % blocks.x, block / blocks.x};
    const Point2 centre = Point2(place.x + 0.5, place.y + 0.5) * kPitchM;
    fill(centre, kHalfBlockM);
    for (int cupboard = 0; cupboard < 8; ++cupboard) {
      const Point2 position = Pose2(centre, cupboard * kPi / 2) * Point2(kHalfBlockM, along(random));
      fill(position, depth(random));
    }
  }
  return world;
}

// To and fro along the rows, and then along the columns.
std::vector<Point2> Route(Cell blocks) {
  std::vector<Point2> route;
  Cell at;
  const auto go = [&](Cell corner) {
    route.emplace_back(corner.x * kPitchM, corner.y * kPitchM);
    at = corner;
  };
  for (int y = 0; y <= blocks.y; ++y) {
    go({at.x, y});
    go({blocks.x - at.x, y});
  }
  const int first_x = at.x;
  for (int column = 0; column <= blocks.x; ++column) {
    go({std::abs(first_x - column), at.y});
    go({at.x, blocks.y - at.y});
  }
  return route;
}

void AppendScan(const SensorFrame& frame, std::string& log) {
  absl::StrAppendFormat(&log, "FLASER %d", frame.scans[0].ranges_m.size());
  for (const float range_m : frame.scans[0].ranges_m)
    absl::StrAppendFormat(&log, " %.2f", range_m > 0 ? std::min(range_m, 81.83F) : 0);
  const Pose2& pose = frame.odom_from_body;
  absl::StrAppendFormat(&log, " %1$.4f %2$.4f %3$.5f %1$.4f %2$.4f %3$.5f %4$.1f tour %4$.1f\n", pose.x(), pose.y(),
                        pose.yaw(), frame.stamp_s);
}

absl::Status WriteTour(Cell blocks, const std::filesystem::path& out) {
  const World world = Building(blocks);
  const RobotSetup robot{
      {.drive = {.max_speed_mps = 0.8}, .lidars = {{.fov = kPi, .beams = 361, .range_max_m = 49.9}}}};
  COVEY_ASSIGN_OR_RETURN(Simulator simulator, Simulator::Create(world, {&robot, 1}, {}, 1));
  std::string log;
  for (const Point2& corner : Route(blocks)) {
    const auto ahead = [&] { return simulator.world_from_body(0).Inverse() * corner; };
    while (ahead().norm() > 0.3) {
      if (simulator.collisions() > 0) return absl::InternalError("the robot hit a wall");
      AppendScan(simulator.Sense(0), log);
      const double bearing = Bearing(ahead());
      const DriveCommand command{
          {.vx = std::abs(bearing) < 0.2 ? ahead().norm() : 0, .wz = std::clamp(1.2 * bearing, -0.8, 0.8)}};
      simulator.Step({&command, 1});
      simulator.Step({&command, 1});
    }
  }
  std::cout << absl::StrFormat("%.0f\n", static_cast<double>(world.floor.cells().size()) * 0.05 * 0.05);
  COVEY_RETURN_IF_ERROR(WriteTum(out / "truth.tum", simulator.Truth().at(SimulatedRobotName(0))));
  return WriteFile(out / "tour.clf", log);
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  covey::Cell blocks;
  std::filesystem::path out;
  covey::CommandLine line("covey-tour", "Writes tour.clf and truth.tum, and prints the building's area in m².",
                          "covey-tour 3 3 --out small");
  line.root().Add("columns", "N", blocks.x, "Blocks from west to east.").Required().Range(1, 40);
  line.root().Add("rows", "N", blocks.y, "Blocks from south to north.").Required().Range(1, 40);
  line.root().Add("--out", "DIR", out, "Where to write.").Required();
  line.root().OnRun([&] { return covey::WriteTour(blocks, out); });
  return line.Run(argc, argv);
}
