// A survey as people like to look at it.
#pragma once

#include <optional>
#include <string>

#include "cli/survey/survey.h"

namespace covey {

// The bytes of a PNG, from above, with x to the right and a line every metre. Seen floor is white and the rest grey.
// Obstacles are red, or orange if they are off the floor, and `camera` is a blue dot.
std::string DrawSurveyPng(const FloorSurvey& survey, const std::optional<Point2>& camera);

}  // namespace covey
