#include "shared/status/status.h"

#include <string>

namespace covey {

absl::Status At(std::string_view place, const absl::Status& status) {
  if (status.ok()) return status;
  return {status.code(), std::string(place) + ": " + std::string(status.message())};
}

}  // namespace covey
