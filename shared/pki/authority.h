// A site's certificate authority, which is a folder:
//
//   authority.pem, authority.key, revoked.pem
//   issued/SERIAL.pem   every certificate that it has made
//   ROLE/NAME/          what one holder gives to --tls
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "shared/pki/signing.h"

namespace covey {

// Only one is open on a folder at a time; another waits.
class Authority {
 public:
  // Refuses a folder that holds anything.
  static absl::StatusOr<Authority> Create(const std::filesystem::path& folder, const std::string& site,
                                          int64_t lifetime_s);
  static absl::StatusOr<Authority> Open(const std::filesystem::path& folder);

  // These fill the holder's folder with a new key and certificate, which ends no later than the authority's. Only a
  // server has `hosts`, and loopback is always among them. `Issue` refuses a holder that has a certificate in force.
  absl::StatusOr<Certificate> Issue(const Holder& holder, const std::vector<std::string>& hosts, int64_t lifetime_s);
  // The earlier certificate holds until it expires. With no `hosts`, they are as before.
  absl::StatusOr<Certificate> Renew(const Holder& holder, const std::vector<std::string>& hosts, int64_t lifetime_s);

  // Revokes all of a holder's certificates, or the one with `serial`, and puts the new list in every holder's folder.
  absl::StatusOr<std::vector<Certificate>> Revoke(const Holder& holder, const std::string& serial = "");

  // By holder, and then oldest first.
  absl::StatusOr<std::vector<Certificate>> Issued() const;
  const Trust& trust() const { return trust_; }
  std::filesystem::path FolderOf(const Holder& holder) const { return folder_ / holder.role_name() / holder.name; }

 private:
  class Lock;
  Authority() = default;

  absl::StatusOr<std::vector<Certificate>> IssuedTo(const Holder& holder) const;
  absl::StatusOr<Certificate> Make(const Holder& holder, const std::vector<std::string>& hosts, int64_t lifetime_s);
  absl::Status HandOutList() const;

  std::filesystem::path folder_;
  std::shared_ptr<Lock> lock_;
  KeyedCertificate signer_;
  Trust trust_;
  std::string list_pem_;
};

}  // namespace covey
