// Copies a server's database, whether or not a server has it.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>

#include "server/store/inspection.h"

namespace covey {

// Writes `copy`, one file with all that `file` held at one moment, and returns what that is. The copy takes its name
// only once it is on the disk and has been found sound. A file of that name is refused unless `replace`, and even then
// if it is not a server's database or is in use.
absl::StatusOr<Inspection> BackUpDatabase(const std::filesystem::path& file, const std::filesystem::path& copy,
                                          bool replace);

}  // namespace covey
