// What `covey watch` writes: a whole screen for a terminal, or lines for anything else.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "shared/messages/scene.h"

namespace covey {

struct ScreenSize {
  int columns = 80;
  int rows = 24;
};

// Each of these is one line with no newline, and safe for a terminal.
std::string MissionLine(const Scene& scene);
std::string EventLine(const Event& event);

// At most `size.rows` lines: the mission, the map, the robots, the last of `events`, and the keys. `trouble`, if there
// is any, takes the mission's place. The terminal must cut lines that are too long.
std::vector<std::string> DrawScreen(const Scene& scene, std::span<const Event> events, const std::string& trouble,
                                    const ScreenSize& size);

}  // namespace covey
