// Where a covey program listens, or is dialled.
#pragma once

#include <absl/status/status.h>

#include <optional>
#include <string>
#include <string_view>

namespace covey {

inline constexpr int kDefaultServerPort = 7400;
inline constexpr int kDefaultAgentPort = 7410;

struct Address {
  std::string host = "127.0.0.1";  // A name or an IP address, without brackets.
  int port = 0;                    // To listen on, zero is any free one.

  std::string ToString() const;
};

// HOST:PORT, with an IPv6 address in brackets. The error reads on from the name of the flag.
absl::Status ParseArgument(std::string_view text, Address& address);

// Says why `address` cannot be listened on, if it cannot. The libraries that listen only say that they failed.
absl::Status CheckCanListen(const Address& address);

// Whether only this machine can reach `address`.
bool IsLoopback(const Address& address);

// Writes "SERVICE listening on HOST:PORT" on standard output, which is how a script learns a port that was chosen.
void AnnounceListening(std::string_view service, const Address& address);
// The address in such a line.
std::optional<Address> AnnouncedAddress(std::string_view line);

}  // namespace covey
