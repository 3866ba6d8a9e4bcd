// X.509 certificates as covey uses them: the subject's OU is a role, and its CN a name.
#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <cstdint>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace covey {

enum class Role : uint8_t { kAuthority, kServer, kRobot, kDriver, kOperator, kViewer };

inline constexpr std::array<std::pair<Role, const char*>, 6> kRoleNames{{
    {Role::kAuthority, "authority"},
    {Role::kServer, "server"},
    {Role::kRobot, "robot"},
    {Role::kDriver, "driver"},
    {Role::kOperator, "operator"},
    {Role::kViewer, "viewer"},
}};

struct Holder {
  Role role = Role::kViewer;
  std::string name;  // A driver's is that of its robot.

  const char* role_name() const;
  std::string ToString() const;  // ROLE/NAME
  bool operator==(const Holder&) const = default;
};

// Refuses a name that would not be safe as a file's, a metric's label or in a terminal.
absl::Status CheckHolder(const Holder& holder);

// Times are seconds since 1970.
struct Certificate {
  std::string pem;
  Holder holder;
  std::string serial;  // In upper-case hexadecimal.
  int64_t valid_from = 0;
  int64_t valid_until = 0;
  std::vector<std::string> hosts;  // Its DNS names and IP addresses.
  std::string authority_serial;    // Of the authority that it has been verified against, or empty.
};

// It verifies nothing.
absl::StatusOr<Certificate> ParseCertificate(const std::string& pem);
absl::Status CheckKeyFits(const Certificate& certificate, const std::string& key_pem);
absl::Status CheckHost(const Certificate& certificate, const std::string& host);

// Whom a site believes.
struct Trust {
  Certificate authority;
  std::set<std::string> revoked;  // Serials.
  int64_t list_number = 0;        // Grows with each revocation.
};

// The revocation list must be signed by the authority.
absl::StatusOr<Trust> ParseTrust(Certificate authority, const std::string& revoked_pem);

// The certificate, if the authority signed it. It may yet have lapsed.
absl::StatusOr<Certificate> VerifyIssuer(const Trust& trust, const std::string& pem);
// Whether one that `VerifyIssuer` gave holds now: in date, not revoked, and of this authority. It is cheap.
absl::Status CheckStanding(const Trust& trust, const Certificate& certificate);
// Both.
absl::StatusOr<Certificate> Verify(const Trust& trust, const std::string& pem);

int64_t UnixNow();
// Such as 2030-01-31T12:00:00Z.
std::string FormatUtc(int64_t unix_s);

}  // namespace covey
