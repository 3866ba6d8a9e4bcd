// The saved map that an agent keeps in its state folder, so that it can localise before it has a server.
#pragma once

#include <filesystem>

#include "shared/messages/receipt.h"

namespace covey {

// A file that is missing gives no map. So does one that is damaged, with a warning, since the server has another.
MapNews ReadKeptMap(const std::filesystem::path& folder);

// A failure is only warned of, for the same reason.
void KeepMap(const std::filesystem::path& folder, const MapNews& news);

}  // namespace covey
