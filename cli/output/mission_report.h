// A mission, for scripts and for people.
#pragma once

#include <span>
#include <string>

#include "cli/output/json.h"
#include "shared/messages/operator.h"

namespace covey {

// Its name, or null if there is none.
Json ToJson(GoalFailure failure);
Json ToJson(std::span<const UnreachedPlace> places);
Json ToJson(const Mission& mission);

// One line, with no newline.
std::string Describe(const UnreachedPlace& place);
// A line for each thing that is known of it.
std::string Describe(const Mission& mission);

}  // namespace covey
