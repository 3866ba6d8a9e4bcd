// A robot's answer to `Orders::send_octree`.
#pragma once

#include <cstdint>
#include <string>

namespace covey {

struct OctreeReply {
  uint64_t revision = 0;  // The `send_octree` that it answers.
  std::string bt;         // An OctoMap `.bt` file, in the local frame. Empty if the robot has no depth camera.
};

}  // namespace covey
