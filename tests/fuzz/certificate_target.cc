#include "tests/fuzz/certificate_target.h"

#include <absl/strings/escaping.h>
#include <absl/strings/str_cat.h>

#include "shared/pki/signing.h"
#include "shared/status/status.h"
#include "tests/fuzz/harness.h"
#include "tests/support/results.h"

namespace covey {
namespace {

// All that the authority has ever signed.
struct SignedPapers {
  KeyedCertificate authority;
  Certificate server;
  std::string list_pem;
};

const SignedPapers& Genuine() {
  static const SignedPapers kPapers = [] {
    constexpr int64_t kFarOff = 4'000'000'000;
    const KeyedCertificate authority =
        Must(SignCertificate({.holder = {Role::kAuthority, "site"}, .valid_until = kFarOff}, nullptr));
    const Certificate wanted{
        .holder = {Role::kServer, "depot"}, .valid_until = kFarOff, .hosts = {"depot.example", "127.0.0.1", "::1"}};
    return SignedPapers{authority, Must(SignCertificate(wanted, &authority)).certificate,
                        Must(SignRevocations(authority, "", {"0A1B"}, 1))};
  }();
  return kPapers;
}

std::string AsPem(std::string_view input, const char* label) {
  if (input.starts_with('-')) return std::string(input);
  return absl::StrCat("-----BEGIN ", label, "-----\n", absl::Base64Escape(std::string(input)), "\n-----END ", label,
                      "-----\n");
}

std::string AsDer(const std::string& pem) {
  const size_t start = pem.find('\n');
  std::string der;
  absl::Base64Unescape(pem.substr(start, pem.find("-----", start) - start), &der);
  return der;
}

bool SaysTheSame(const Certificate& a, const Certificate& b) {
  return a.holder == b.holder && a.serial == b.serial && a.valid_until == b.valid_until && a.hosts == b.hosts;
}

}  // namespace

absl::Status FuzzCertificate(std::string_view input) {
  const SignedPapers& genuine = Genuine();
  const Certificate& authority = genuine.authority.certificate;
  if (const absl::StatusOr<Trust> trust = ParseTrust(authority, AsPem(input, "X509 CRL")); trust.ok()) {
    Promise(trust->revoked == std::set<std::string>{"0A1B"} && trust->list_number == 1, "no list is forged");
    return absl::OkStatus();
  }
  COVEY_ASSIGN_OR_RETURN(const Certificate certificate, ParseCertificate(AsPem(input, "CERTIFICATE")));
  if (Verify({.authority = authority}, certificate.pem).ok()) {
    Promise(SaysTheSame(certificate, genuine.server) || SaysTheSame(certificate, authority),
            "no certificate is forged");
  }
  CheckHost(certificate, "depot.example").IgnoreError();
  CheckKeyFits(certificate, genuine.authority.key_pem).IgnoreError();
  ParseTrust(certificate, genuine.list_pem).IgnoreError();
  return absl::OkStatus();
}

std::vector<std::string> CertificateSeeds() {
  const SignedPapers& genuine = Genuine();
  return {genuine.server.pem, AsDer(genuine.server.pem), AsDer(genuine.authority.certificate.pem),
          AsDer(genuine.list_pem)};
}

}  // namespace covey
