// How the commands take the names of saved maps.
#pragma once

#include <optional>
#include <string>

#include "shared/config/command_line.h"
#include "shared/messages/library.h"

namespace covey {

// A flag or a positional argument that takes NAME or NAME@VERSION.
Flag AddMapName(Command command, const std::string& flag, std::optional<MapName>& name, const std::string& help);

}  // namespace covey
