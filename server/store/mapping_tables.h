// The tracks, keyframes and graph in the server's database.
#pragma once

#include <absl/status/statusor.h>

#include "server/store/store.h"

namespace covey {

// Deletes the keyframes that the batch's graph has forgotten, so that the two always agree.
absl::Status WriteMapping(Database& database, const StoreBatch& batch);

// Empty if none has been stored.
absl::StatusOr<GraphState> ReadGraph(Database& database);

// Into a coordinator that has not been used.
absl::Status LoadMapping(Database& database, Coordinator& coordinator);

}  // namespace covey
