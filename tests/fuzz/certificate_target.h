// The fuzz target for certificates and revocation lists.
#pragma once

#include <absl/status/status.h>

#include <string>
#include <string_view>
#include <vector>

namespace covey {

// The input is PEM, or the DER inside it, where a change reaches further.
absl::Status FuzzCertificate(std::string_view input);
std::vector<std::string> CertificateSeeds();

}  // namespace covey
