// Passing errors up as values.
#pragma once

#include <absl/status/status.h>
#include <absl/status/statusor.h>

#include <string_view>
#include <utility>

#define COVEY_RETURN_IF_ERROR(expression)                                                  \
  do {                                                                                     \
    if (absl::Status covey_status = (expression); !covey_status.ok()) return covey_status; \
  } while (false)

// Declares or assigns `target` from an absl::StatusOr, or returns its error.
#define COVEY_ASSIGN_OR_RETURN(target, expression) \
  COVEY_ASSIGN_OR_RETURN_VIA(COVEY_JOIN(covey_result_, __LINE__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarations.
#define COVEY_ASSIGN_OR_RETURN_VIA(result, target, expression) \
  auto result = (expression);                                  \
  if (!result.ok()) return result.status();                    \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
#define COVEY_JOIN(a, b) COVEY_JOIN_EXPANDED(a, b)
#define COVEY_JOIN_EXPANDED(a, b) a##b

namespace covey {

// `status` with "place: " before its message, unless it is OK.
absl::Status At(std::string_view place, const absl::Status& status);

}  // namespace covey
