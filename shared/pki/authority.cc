#include "shared/pki/authority.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_cat.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <tuple>

#include "shared/formats/files.h"
#include "shared/pki/tls_folder.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr const char* kAuthorityKeyFile = "authority.key";
constexpr const char* kIssuedFolder = "issued";
constexpr int64_t kClockSkewS = 3600;  // A certificate begins this long ago, for a machine whose clock is behind.

absl::Status MakePrivateFolder(const std::filesystem::path& folder) {
  COVEY_RETURN_IF_ERROR(MakeFolder(folder));
  return chmod(folder.c_str(), S_IRWXU) == 0 ? absl::OkStatus() : FileError(folder, "cannot be made private", errno);
}

// Only a server's certificate names a real host, so no other can pass for it, even to a client that knows no roles.
std::vector<std::string> HostsFor(const Holder& holder, const std::vector<std::string>& given) {
  if (holder.role != Role::kServer) return {absl::StrCat(holder.name, ".", holder.role_name(), ".covey.invalid")};
  std::vector<std::string> hosts = given;
  for (const char* const loopback : {"localhost", "127.0.0.1", "::1"}) {
    if (std::ranges::count(hosts, loopback) == 0) hosts.emplace_back(loopback);
  }
  return hosts;
}

absl::Status NoneIssued(const Holder& holder) {
  return absl::NotFoundError(holder.ToString() + " has no such certificate; see `covey pki list`");
}

}  // namespace

class Authority::Lock {
 public:
  static absl::StatusOr<std::shared_ptr<Lock>> Take(const std::filesystem::path& folder) {
    auto lock = std::make_shared<Lock>(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (lock->descriptor_ >= 0 && flock(lock->descriptor_, LOCK_EX) == 0) return lock;
    return FileError(folder, "cannot be opened", errno);
  }
  explicit Lock(int descriptor) : descriptor_(descriptor) {}
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock() {
    if (descriptor_ >= 0) close(descriptor_);
  }

 private:
  int descriptor_;
};

absl::StatusOr<Authority> Authority::Create(const std::filesystem::path& folder, const std::string& site,
                                            int64_t lifetime_s) {
  const Certificate wanted{
      .holder = {Role::kAuthority, site}, .valid_from = UnixNow() - kClockSkewS, .valid_until = UnixNow() + lifetime_s};
  COVEY_ASSIGN_OR_RETURN(const KeyedCertificate signer, SignCertificate(wanted, nullptr));
  COVEY_ASSIGN_OR_RETURN(const std::string list, SignRevocations(signer, "", {}, 1));
  COVEY_RETURN_IF_ERROR(MakeFolder(folder));
  COVEY_ASSIGN_OR_RETURN(std::shared_ptr<Lock> lock, Lock::Take(folder));
  if (std::error_code ignored; !std::filesystem::is_empty(folder, ignored)) {
    return absl::InvalidArgumentError(folder.string() +
                                      ": is not empty, and an authority is never overwritten; name a new folder");
  }
  COVEY_RETURN_IF_ERROR(MakePrivateFolder(folder));
  COVEY_RETURN_IF_ERROR(MakeFolder(folder / kIssuedFolder));
  COVEY_RETURN_IF_ERROR(WriteKey(folder / kAuthorityKeyFile, signer.key_pem));
  COVEY_RETURN_IF_ERROR(WriteFile(folder / kRevokedFile, list));
  COVEY_RETURN_IF_ERROR(WriteFile(folder / kAuthorityFile, signer.certificate.pem));
  lock.reset();
  return Open(folder);
}

absl::StatusOr<Authority> Authority::Open(const std::filesystem::path& folder) {
  if (std::error_code error; !std::filesystem::exists(folder / kAuthorityKeyFile, error) && !error) {
    return absl::NotFoundError(folder.string() + ": holds no authority; make one with `covey pki init`, or give --dir");
  }
  Authority authority;
  authority.folder_ = folder;
  COVEY_ASSIGN_OR_RETURN(authority.lock_, Lock::Take(folder));
  COVEY_ASSIGN_OR_RETURN(authority.trust_, ReadTrust(folder));
  COVEY_ASSIGN_OR_RETURN(authority.list_pem_, ReadPem(folder / kRevokedFile));
  authority.signer_.certificate = authority.trust_.authority;
  COVEY_ASSIGN_OR_RETURN(authority.signer_.key_pem, ReadKeyOf(authority.trust_.authority, folder / kAuthorityKeyFile));
  return authority;
}

absl::StatusOr<Certificate> Authority::Issue(const Holder& holder, const std::vector<std::string>& hosts,
                                             int64_t lifetime_s) {
  COVEY_ASSIGN_OR_RETURN(const std::vector<Certificate> earlier, IssuedTo(holder));
  if (std::ranges::any_of(earlier, [&](const Certificate& one) { return CheckStanding(trust_, one).ok(); })) {
    return absl::InvalidArgumentError(holder.ToString() + " has a certificate already; renew it, or revoke it first");
  }
  return Make(holder, hosts, lifetime_s);
}

absl::StatusOr<Certificate> Authority::Renew(const Holder& holder, const std::vector<std::string>& hosts,
                                             int64_t lifetime_s) {
  COVEY_ASSIGN_OR_RETURN(std::vector<Certificate> earlier, IssuedTo(holder));
  if (earlier.empty()) return NoneIssued(holder);
  // Or a script that renews everything would let back in whoever was shut out.
  std::erase_if(earlier, [&](const Certificate& one) { return trust_.revoked.contains(one.serial); });
  if (earlier.empty()) {
    return absl::InvalidArgumentError(holder.ToString() + " is revoked; to let it back in, use `covey pki issue`");
  }
  return Make(holder, hosts.empty() && holder.role == Role::kServer ? earlier.back().hosts : hosts, lifetime_s);
}

absl::StatusOr<Certificate> Authority::Make(const Holder& holder, const std::vector<std::string>& hosts,
                                            int64_t lifetime_s) {
  if (holder.role == Role::kAuthority) return absl::InvalidArgumentError("a site has one authority");
  if (holder.role != Role::kServer && !hosts.empty()) return absl::InvalidArgumentError("only a server has a --host");
  if (UnixNow() >= trust_.authority.valid_until) {
    return absl::FailedPreconditionError("the authority has expired; make a new one with `covey pki init`");
  }
  // Each begins later than the holder's last, which is what puts them in order.
  COVEY_ASSIGN_OR_RETURN(const std::vector<Certificate> earlier, IssuedTo(holder));
  const int64_t valid_from = std::max(UnixNow() - kClockSkewS, earlier.empty() ? 0 : earlier.back().valid_from + 1);
  const Certificate wanted{.holder = holder,
                           .valid_from = valid_from,
                           .valid_until = std::min(UnixNow() + lifetime_s, trust_.authority.valid_until),
                           .hosts = HostsFor(holder, hosts)};
  COVEY_ASSIGN_OR_RETURN(const KeyedCertificate made, SignCertificate(wanted, &signer_));
  const std::filesystem::path folder = FolderOf(holder);
  COVEY_RETURN_IF_ERROR(MakePrivateFolder(folder));
  // First, so that no certificate is ever in use that cannot be revoked.
  COVEY_RETURN_IF_ERROR(WriteFile(folder_ / kIssuedFolder / (made.certificate.serial + ".pem"), made.certificate.pem));
  COVEY_RETURN_IF_ERROR(WriteFile(folder / kAuthorityFile, trust_.authority.pem));
  COVEY_RETURN_IF_ERROR(WriteFile(folder / kRevokedFile, list_pem_));
  COVEY_RETURN_IF_ERROR(WriteKey(folder / kKeyFile, made.key_pem));
  COVEY_RETURN_IF_ERROR(WriteFile(folder / kCertificateFile, made.certificate.pem));
  return VerifyIssuer(trust_, made.certificate.pem);
}

absl::StatusOr<std::vector<Certificate>> Authority::Revoke(const Holder& holder, const std::string& serial) {
  COVEY_ASSIGN_OR_RETURN(std::vector<Certificate> chosen, IssuedTo(holder));
  std::erase_if(chosen,
                [&](const Certificate& one) { return !serial.empty() && one.serial != absl::AsciiStrToUpper(serial); });
  if (chosen.empty()) return NoneIssued(holder);
  std::vector<std::string> serials;
  for (const Certificate& one : chosen) {
    if (!trust_.revoked.contains(one.serial)) serials.push_back(one.serial);
  }
  COVEY_ASSIGN_OR_RETURN(std::string list, SignRevocations(signer_, list_pem_, serials, trust_.list_number + 1));
  COVEY_RETURN_IF_ERROR(WriteFile(folder_ / kRevokedFile, list));
  list_pem_ = std::move(list);
  COVEY_ASSIGN_OR_RETURN(trust_, ParseTrust(signer_.certificate, list_pem_));
  COVEY_RETURN_IF_ERROR(HandOutList());
  return chosen;
}

absl::Status Authority::HandOutList() const {
  COVEY_ASSIGN_OR_RETURN(const std::vector<Certificate> issued, Issued());
  std::set<std::filesystem::path> folders;
  for (const Certificate& one : issued) folders.insert(FolderOf(one.holder));
  absl::Status status;
  for (const std::filesystem::path& folder : folders) {
    std::error_code ignored;  // A folder may have been moved to its holder's machine.
    if (std::filesystem::exists(folder, ignored)) status.Update(WriteFile(folder / kRevokedFile, list_pem_));
  }
  return status;
}

absl::StatusOr<std::vector<Certificate>> Authority::Issued() const {
  std::vector<Certificate> issued;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder_ / kIssuedFolder, error)) {
    if (entry.path().extension() != ".pem") continue;
    COVEY_ASSIGN_OR_RETURN(issued.emplace_back(), ReadCertificate(entry.path()));
    issued.back().authority_serial = trust_.authority.serial;
  }
  if (error) return FileError(folder_ / kIssuedFolder, "cannot be read", error.value());
  std::ranges::sort(issued, {},
                    [](const Certificate& one) { return std::tie(one.holder.role, one.holder.name, one.valid_from); });
  return issued;
}

absl::StatusOr<std::vector<Certificate>> Authority::IssuedTo(const Holder& holder) const {
  COVEY_RETURN_IF_ERROR(CheckHolder(holder));
  COVEY_ASSIGN_OR_RETURN(std::vector<Certificate> issued, Issued());
  std::erase_if(issued, [&](const Certificate& one) { return one.holder != holder; });
  return issued;
}

}  // namespace covey
