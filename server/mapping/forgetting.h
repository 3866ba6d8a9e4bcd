// Bounds an atlas while robots patrol, by forgetting their oldest passes over floor that was mapped already.
#pragma once

#include <optional>

#include "server/mapping/atlas.h"
#include "server/mapping/renumbering.h"

namespace covey {

// Leaves each robot the passes that hold its latest `keyframes`. Does nothing until one has a tenth more, since
// whatever holds an id must then follow the renumbering. No job that reads the atlas may be under way.
std::optional<Renumbering> ForgetOldPasses(Atlas& atlas, size_t keyframes);

}  // namespace covey
