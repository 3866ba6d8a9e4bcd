// Where each robot began a mission, and what else a restart must know to bring them back there.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "server/mapping/anchor.h"
#include "shared/messages/operator.h"

namespace covey {

struct Home {
  AnchoredPoint place;
  bool resting = false;  // Its robot was sent here for its battery, and is not yet charged.
};

struct Homes {
  MissionId mission = 0;
  std::map<std::string, Home> robots;
  std::optional<MissionState> verdict;  // How the work ended, once only the way home is left.
};

}  // namespace covey
