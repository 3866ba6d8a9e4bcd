// Everything in a world but its robots, as it is at one moment.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "shared/config/robot_profile.h"
#include "sim/outline.h"
#include "sim/walls.h"
#include "sim/world.h"

namespace covey {

// An upright solid, or with its top at zero, a hole.
struct Prism {
  const Outline* outline = nullptr;
  double z_min_m = 0;
  double z_max_m = 0;
};

class Scenery {
 public:
  // At time zero.
  explicit Scenery(const World& world);

  // Moves on by `seconds`, to `time_s`. People wait rather than walk into `robots`, and no door shuts on one.
  void Advance(double time_s, double seconds, std::span<const Outline> robots);

  const Walls& walls() const { return walls_; }
  // The shapes and people that a level beam at this height can meet.
  std::vector<const Outline*> ThingsAt(double height_m) const;
  // All the shapes and people.
  std::vector<Prism> Prisms() const;
  // What a robot at this pose would touch, such as "a wall".
  std::optional<std::string_view> Obstruction(const RobotProfile& robot, const Pose2& world_from_body) const;
  // Whether the floor is missing under any part of `spot`.
  bool IsOverHole(const Outline& spot) const;

 private:
  struct Fixture {
    Shape shape;
    Outline outline;
    bool present = false;
  };
  struct Person {
    Walker walker;
    Outline outline;
    double walked_m = 0;
  };

  Walls walls_;
  std::vector<Fixture> fixtures_;
  std::vector<Person> people_;
};

}  // namespace covey
