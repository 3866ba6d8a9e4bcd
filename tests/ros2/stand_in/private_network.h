// DDS finds its peers by itself, so a test's commands could move a real robot. Tests keep to a network of their own.
#pragma once

#include <absl/status/status.h>

namespace covey::stand_in {

// Moves this thread, and the threads and processes that it starts, to a new network namespace with only loopback.
// Without root, the process must have no other thread the first time.
absl::Status EnterPrivateNetwork();

// Whether loopback is the only interface that has an address.
bool HasOnlyLoopback();

}  // namespace covey::stand_in
