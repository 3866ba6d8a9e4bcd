// The saved maps' tables in the server's database.
#pragma once

#include <absl/status/statusor.h>

#include "server/library/library.h"
#include "shared/sqlite/database.h"

namespace covey {

absl::Status WriteLibrary(Database& database, const LibraryChanges& changes);

// Into a library that is empty.
absl::Status LoadLibrary(Database& database, Library& library);

absl::StatusOr<SavedVersion> ReadVersion(Database& database, const MapVersion& about);

}  // namespace covey
