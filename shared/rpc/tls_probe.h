// Finding out, after a dial has failed, whether the two ends disagree about TLS. gRPC does not say.
#pragma once

#include <optional>

#include "shared/rpc/address.h"

namespace covey {

// Sends the opening of a handshake. Nothing if no answer comes within about a second.
std::optional<bool> AnswersInTls(const Address& address);

}  // namespace covey
