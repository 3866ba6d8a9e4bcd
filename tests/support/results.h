// Looking into an absl::Status or absl::StatusOr in a test.
#pragma once

#include <absl/status/statusor.h>

#include <stdexcept>
#include <string>

namespace covey {

// The error's message, or "OK".
inline std::string ErrorOf(const absl::Status& status) { return status.ok() ? "OK" : std::string(status.message()); }

template <typename T>
std::string ErrorOf(const absl::StatusOr<T>& result) {
  return ErrorOf(result.status());
}

// The value. An error fails the test, and shows its message.
template <typename T>
T Must(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(ErrorOf(result));
  return *std::move(result);
}

}  // namespace covey
