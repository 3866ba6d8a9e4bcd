#include "shared/rpc/address.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_cat.h>
#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <iostream>
#include <memory>
#include <system_error>

namespace covey {
namespace {

constexpr int kMaxPort = 65535;

// Zero, or the errno.
int TryToBind(const addrinfo& place) {
  const int descriptor = socket(place.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0) return errno;
  const int yes = 1;  // As the listeners do, so that a port whose last owner has just left counts as free.
  setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  const int error = bind(descriptor, place.ai_addr, place.ai_addrlen) == 0 ? 0 : errno;
  close(descriptor);
  return error;
}

bool IsLoopbackSocket(const addrinfo& place) {
  if (place.ai_family == AF_INET) {
    return ntohl(reinterpret_cast<const sockaddr_in*>(place.ai_addr)->sin_addr.s_addr) >> IN_CLASSA_NSHIFT ==
           IN_LOOPBACKNET;
  }
  const in6_addr& address = reinterpret_cast<const sockaddr_in6*>(place.ai_addr)->sin6_addr;
  constexpr int kMappedStart = 12;
  return IN6_IS_ADDR_LOOPBACK(&address) ||
         (IN6_IS_ADDR_V4MAPPED(&address) && address.s6_addr[kMappedStart] == IN_LOOPBACKNET);
}

}  // namespace

std::string Address::ToString() const {
  return host.find(':') == std::string::npos ? absl::StrCat(host, ":", port) : absl::StrCat("[", host, "]:", port);
}

absl::Status ParseArgument(std::string_view text, Address& address) {
  const size_t colon = text.rfind(':');
  std::string_view host = text.substr(0, colon);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);
  const auto is_host = [&](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '-' || c == '_' || (bracketed && c == ':');
  };
  int port = 0;
  if (colon == std::string_view::npos || host.empty() || !std::ranges::all_of(host, is_host) ||
      !absl::SimpleAtoi(std::string(text.substr(colon + 1)), &port) || port < 0 || port > kMaxPort) {
    return absl::InvalidArgumentError(absl::StrCat("is \"", absl::CHexEscape(std::string(text)),
                                                   "\"; write HOST:PORT, such as 127.0.0.1:", kDefaultServerPort));
  }
  address = {.host = std::string(host), .port = port};
  return absl::OkStatus();
}

absl::Status CheckCanListen(const Address& address) {
  const std::string place = absl::StrCat("cannot listen on ", address.ToString(), ": ");
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found)) {
    return absl::InvalidArgumentError(absl::StrCat(place, "unknown host (", gai_strerror(error), ")"));
  }
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);
  // "localhost" may name an IPv6 address that the machine lacks, so one that works is enough. But none may be taken, or
  // clients would reach one program or the other by chance.
  bool usable = false;
  int error = 0;
  for (const addrinfo* candidate = found; candidate != nullptr; candidate = candidate->ai_next) {
    error = TryToBind(*candidate);
    if (error == EADDRINUSE) {
      return absl::UnavailableError(place + "the port is already in use; stop what holds it, or choose another");
    }
    usable |= error == 0;
  }
  return usable ? absl::OkStatus() : absl::InvalidArgumentError(place + std::generic_category().message(error));
}

bool IsLoopback(const Address& address) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(address.host.c_str(), nullptr, &hints, &found) != 0) return false;
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);
  for (const addrinfo* place = found; place != nullptr; place = place->ai_next) {
    if (!IsLoopbackSocket(*place)) return false;
  }
  return true;
}

void AnnounceListening(std::string_view service, const Address& address) {
  std::cout << service << " listening on " << address.ToString() << '\n' << std::flush;
}

std::optional<Address> AnnouncedAddress(std::string_view line) {
  Address address;
  if (!ParseArgument(line.substr(line.rfind(' ') + 1), address).ok()) return std::nullopt;
  return address;
}

}  // namespace covey
