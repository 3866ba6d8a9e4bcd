#include "tests/ros2/stand_in/private_network.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace covey::stand_in {

absl::Status EnterPrivateNetwork() {
  if (unshare(CLONE_NEWNET) != 0) {
    const uid_t user = geteuid();
    const gid_t group = getegid();
    if (unshare(CLONE_NEWUSER | CLONE_NEWNET) != 0) {
      return absl::ErrnoToStatus(errno, "a network namespace needs root, or user namespaces");
    }
    std::ofstream("/proc/self/setgroups") << "deny";
    std::ofstream("/proc/self/uid_map") << user << ' ' << user << " 1";
    std::ofstream("/proc/self/gid_map") << group << ' ' << group << " 1";
  }
  ifreq request{};
  std::strcpy(request.ifr_name, "lo");
  request.ifr_flags = IFF_UP;
  const int handle = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  const int error = ioctl(handle, SIOCSIFFLAGS, &request) == 0 ? 0 : errno;
  close(handle);
  return absl::ErrnoToStatus(error, "loopback could not be brought up");
}

bool HasOnlyLoopback() {
  ifaddrs* first = nullptr;
  if (getifaddrs(&first) != 0) return false;
  bool only_loopback = true;
  for (const ifaddrs* entry = first; entry != nullptr; entry = entry->ifa_next) {
    const bool has_address = entry->ifa_addr != nullptr && entry->ifa_addr->sa_family != AF_PACKET;
    if (has_address && (entry->ifa_flags & IFF_LOOPBACK) == 0) only_loopback = false;
  }
  freeifaddrs(first);
  return only_loopback;
}

}  // namespace covey::stand_in
