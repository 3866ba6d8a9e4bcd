// What `covey watch` shows.
#pragma once

#include "server/site/site.h"
#include "shared/messages/scene.h"

namespace covey {

// The site is held only for a glance; the grid is shrunk, and the trees are joined up, afterwards.
Scene SceneOf(Site& site, const SceneWish& wish);

}  // namespace covey
