// What a server's database holds, and whether it is sound.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "shared/messages/library.h"

namespace covey {

struct Inspection {
  std::vector<std::string> damage;                      // Empty if it is sound. Each names the file.
  std::vector<std::pair<std::string, int64_t>> counts;  // Such as "keyframes"; as many as could be read.
  Catalogue library;
};

// Reads the file as it is at one moment, whether or not a server has it, and changes nothing. An error means that it
// could not be judged: it is missing, is not a server's, or is from a newer covey.
absl::StatusOr<Inspection> InspectDatabase(const std::filesystem::path& file);

}  // namespace covey
