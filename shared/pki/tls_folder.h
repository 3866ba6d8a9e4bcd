// The files of a folder that `--tls` names.
#pragma once

#include <absl/status/statusor.h>

#include <filesystem>
#include <string>

#include "shared/pki/certificate.h"

namespace covey {

inline constexpr const char* kAuthorityFile = "authority.pem";
inline constexpr const char* kRevokedFile = "revoked.pem";
inline constexpr const char* kCertificateFile = "certificate.pem";
inline constexpr const char* kKeyFile = "key.pem";

// Each error names the file.
absl::StatusOr<std::string> ReadPem(const std::filesystem::path& file);
absl::StatusOr<Certificate> ReadCertificate(const std::filesystem::path& file);
absl::StatusOr<std::string> ReadKeyOf(const Certificate& certificate, const std::filesystem::path& file);
absl::StatusOr<Trust> ReadTrust(const std::filesystem::path& folder);

// Replaces the file in one step. Nobody but its owner can ever read it.
absl::Status WriteKey(const std::filesystem::path& file, const std::string& pem);

}  // namespace covey
