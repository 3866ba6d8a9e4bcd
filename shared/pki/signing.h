// Making keys, certificates and revocation lists, in PEM form.
#pragma once

#include <absl/status/statusor.h>

#include <string>

#include "shared/pki/certificate.h"

namespace covey {

struct KeyedCertificate {
  Certificate certificate;
  std::string key_pem;
};

// A new P-256 key, and a certificate with the holder, dates and hosts of `wanted`. With no `issuer` it signs itself.
absl::StatusOr<KeyedCertificate> SignCertificate(const Certificate& wanted, const KeyedCertificate* issuer);

// `earlier_pem`, which may be empty, with `serials` added. The list is good for as long as its issuer is.
absl::StatusOr<std::string> SignRevocations(const KeyedCertificate& issuer, const std::string& earlier_pem,
                                            const std::vector<std::string>& serials, int64_t number);

}  // namespace covey
