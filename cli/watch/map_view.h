// A scene's map in a terminal. Each character is two square pixels, one above the other.
#pragma once

#include <string>
#include <vector>

#include "shared/messages/scene.h"

namespace covey {

// The mark of the robot at `index` in a scene, in its colour: 1 to 9, then letters.
std::string RobotMark(size_t index);

// At most `rows` lines of at most `columns` characters, with their colours. Each ends by resetting those.
std::vector<std::string> DrawScene(const Scene& scene, int columns, int rows);

// What the colours mean, on one line.
std::string MapLegend();

}  // namespace covey
