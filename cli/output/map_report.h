// Saved maps and their notes, for scripts and for people.
#pragma once

#include <string>
#include <vector>

#include "cli/output/json.h"
#include "shared/messages/library.h"

namespace covey {

// Null for none.
Json CornersOf(const Polygon& polygon);
std::string ListCorners(const Polygon& polygon);

Json ToJson(const MapVersion& version, bool in_use);
Json ToJson(const Catalogue& library);
Json ToJson(const std::vector<NamedPlace>& places);
Json ToJson(const std::vector<NamedZone>& zones);

// Tables.
std::string Describe(const Catalogue& library);
std::string Describe(const std::vector<NamedPlace>& places);
std::string Describe(const std::vector<NamedZone>& zones);

}  // namespace covey
