#include "shared/pki/tls_folder.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "shared/formats/files.h"
#include "shared/status/status.h"

namespace covey {

absl::StatusOr<std::string> ReadPem(const std::filesystem::path& file) {
  constexpr size_t kMaxPemBytes = 4 << 20;  // A list of some 80,000 revocations.
  std::error_code ignored;
  if (std::filesystem::is_other(file, ignored)) {
    return absl::InvalidArgumentError(file.string() + ": is a device or a pipe; it must be a file");
  }
  return ReadFile(file, kMaxPemBytes);
}

absl::StatusOr<Certificate> ReadCertificate(const std::filesystem::path& file) {
  COVEY_ASSIGN_OR_RETURN(const std::string pem, ReadPem(file));
  absl::StatusOr<Certificate> certificate = ParseCertificate(pem);
  COVEY_RETURN_IF_ERROR(At(file.string(), certificate.status()));
  return certificate;
}

absl::StatusOr<std::string> ReadKeyOf(const Certificate& certificate, const std::filesystem::path& file) {
  COVEY_ASSIGN_OR_RETURN(std::string pem, ReadPem(file));
  COVEY_RETURN_IF_ERROR(At(file.string(), CheckKeyFits(certificate, pem)));
  return pem;
}

absl::StatusOr<Trust> ReadTrust(const std::filesystem::path& folder) {
  COVEY_ASSIGN_OR_RETURN(Certificate authority, ReadCertificate(folder / kAuthorityFile));
  COVEY_ASSIGN_OR_RETURN(const std::string list, ReadPem(folder / kRevokedFile));
  absl::StatusOr<Trust> trust = ParseTrust(std::move(authority), list);
  COVEY_RETURN_IF_ERROR(At((folder / kRevokedFile).string(), trust.status()));
  return trust;
}

absl::Status WriteKey(const std::filesystem::path& file, const std::string& pem) {
  std::string draft = file.parent_path() / ".covey-draft-XXXXXX";
  const int descriptor = mkostemp(draft.data(), O_CLOEXEC);  // Its mode is 0600.
  if (descriptor < 0) return FileError(file, "cannot be written", errno);
  errno = ENOSPC;  // What a short write means.
  const bool written = write(descriptor, pem.data(), pem.size()) == std::ssize(pem) && fsync(descriptor) == 0 &&
                       rename(draft.c_str(), file.c_str()) == 0;
  const int error = errno;
  close(descriptor);
  if (written) return absl::OkStatus();
  unlink(draft.c_str());
  return FileError(file, "cannot be written", error);
}

}  // namespace covey
