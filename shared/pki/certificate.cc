#include "shared/pki/certificate.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>
#include <absl/time/clock.h>
#include <absl/time/time.h>
#include <arpa/inet.h>

#include <algorithm>
#include <ctime>

#include "shared/pki/openssl_objects.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr size_t kLongestCommonName = 64;  // X.509's own limit.

std::string BytesOf(const ASN1_STRING* text) {
  return {reinterpret_cast<const char*>(ASN1_STRING_get0_data(text)), static_cast<size_t>(ASN1_STRING_length(text))};
}

std::string HexOf(const ASN1_INTEGER* serial) { return absl::AsciiStrToUpper(absl::BytesToHexString(BytesOf(serial))); }

// Empty unless the subject has just one.
std::string SubjectPart(const X509& x509, int part) {
  const X509_NAME* subject = X509_get_subject_name(&x509);
  const int index = X509_NAME_get_index_by_NID(subject, part, -1);
  if (index < 0 || X509_NAME_get_index_by_NID(subject, part, index) >= 0) return "";
  return BytesOf(X509_NAME_ENTRY_get_data(X509_NAME_get_entry(subject, index)));
}

int64_t UnixOf(const ASN1_TIME* time) {
  std::tm parts{};
  return ASN1_TIME_to_tm(time, &parts) == 1 ? timegm(&parts) : 0;
}

std::vector<std::string> HostsOf(const X509& x509) {
  const Owned<GENERAL_NAMES> names(
      static_cast<GENERAL_NAMES*>(X509_get_ext_d2i(&x509, NID_subject_alt_name, nullptr, nullptr)));
  std::vector<std::string> hosts;
  for (int i = 0; i < sk_GENERAL_NAME_num(names.get()); ++i) {
    const GENERAL_NAME& name = *sk_GENERAL_NAME_value(names.get(), i);
    if (name.type == GEN_DNS) hosts.push_back(BytesOf(name.d.dNSName));
    if (name.type != GEN_IPADD) continue;
    const std::string bytes = BytesOf(name.d.iPAddress);
    if (bytes.size() != sizeof(in_addr) && bytes.size() != sizeof(in6_addr)) continue;
    std::array<char, INET6_ADDRSTRLEN> text{};
    inet_ntop(bytes.size() == sizeof(in_addr) ? AF_INET : AF_INET6, bytes.data(), text.data(), text.size());
    hosts.emplace_back(text.data());
  }
  return hosts;
}

absl::Status Lapsed(const Certificate& certificate, const std::string& how) {
  return absl::UnauthenticatedError(absl::StrCat("the certificate of ", certificate.holder.ToString(), " ", how));
}

absl::Status Foreign(const Certificate& certificate, const Trust& trust) {
  return Lapsed(certificate, absl::StrCat("is foreign: ", trust.authority.holder.ToString(),
                                          " did not issue it; both ends need folders from the same `covey pki init`"));
}

absl::Status CheckDates(const Certificate& certificate, const char* remedy) {
  const int64_t now = UnixNow();
  if (now >= certificate.valid_until) {
    return Lapsed(certificate, absl::StrCat("expired at ", FormatUtc(certificate.valid_until), "; ", remedy));
  }
  if (now >= certificate.valid_from) return absl::OkStatus();
  return Lapsed(certificate, "is not valid until " + FormatUtc(certificate.valid_from) + "; check the clocks");
}

}  // namespace

const char* Holder::role_name() const {
  return std::ranges::find(kRoleNames, role, &std::pair<Role, const char*>::first)->second;
}

std::string Holder::ToString() const { return absl::StrCat(role_name(), "/", name); }

absl::Status CheckHolder(const Holder& holder) {
  const std::string& name = holder.name;
  const auto is_safe = [](char c) { return absl::ascii_isalnum(c) || c == '_' || c == '-' || c == '.'; };
  if (!name.empty() && name.size() <= kLongestCommonName && absl::ascii_isalnum(name.front()) &&
      std::ranges::all_of(name, is_safe)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat("the name is \"", absl::CHexEscape(name.substr(0, kLongestCommonName)),
                                                 "\"; write up to ", kLongestCommonName,
                                                 " letters, digits, '_', '-' and '.', first a letter or a digit"));
}

absl::StatusOr<Certificate> ParseCertificate(const std::string& pem) {
  const Owned<X509> x509 = FromPem(PEM_read_bio_X509, pem);
  if (!x509) return absl::InvalidArgumentError("is not a whole certificate in PEM form");
  const std::string unit = SubjectPart(*x509, NID_organizationalUnitName);
  const auto* const role = std::ranges::find_if(kRoleNames, [&](const auto& row) { return unit == row.second; });
  if (role == kRoleNames.end()) {
    return absl::InvalidArgumentError("the certificate is foreign: it names no role; make one with `covey pki issue`");
  }
  Certificate certificate{.pem = ToPem([&](BIO* sink) { PEM_write_bio_X509(sink, x509.get()); }),
                          .holder = {role->first, SubjectPart(*x509, NID_commonName)},
                          .serial = HexOf(X509_get0_serialNumber(x509.get())),
                          .valid_from = UnixOf(X509_get0_notBefore(x509.get())),
                          .valid_until = UnixOf(X509_get0_notAfter(x509.get())),
                          .hosts = HostsOf(*x509)};
  COVEY_RETURN_IF_ERROR(CheckHolder(certificate.holder));
  return certificate;
}

absl::Status CheckKeyFits(const Certificate& certificate, const std::string& key_pem) {
  const Owned<EVP_PKEY> key = FromPem(PEM_read_bio_PrivateKey, key_pem);
  if (!key) return absl::InvalidArgumentError("is not a whole private key in PEM form, with no password");
  const bool fits = X509_check_private_key(FromPem(PEM_read_bio_X509, certificate.pem).get(), key.get()) == 1;
  ERR_clear_error();
  return fits ? absl::OkStatus() : absl::InvalidArgumentError("is not the key of the certificate beside it");
}

absl::Status CheckHost(const Certificate& certificate, const std::string& host) {
  const Owned<X509> x509 = FromPem(PEM_read_bio_X509, certificate.pem);
  const bool named =
      X509_check_ip_asc(x509.get(), host.c_str(), 0) == 1 ||
      X509_check_host(x509.get(), host.data(), host.size(), X509_CHECK_FLAG_NEVER_CHECK_SUBJECT, nullptr) == 1;
  ERR_clear_error();
  if (named) return absl::OkStatus();
  return Lapsed(certificate,
                absl::StrCat("is not for the host ", host, " but for ", absl::StrJoin(certificate.hosts, ", "),
                             "; dial one of those, or renew it with --host"));
}

absl::StatusOr<Trust> ParseTrust(Certificate authority, const std::string& revoked_pem) {
  const Owned<X509_CRL> list = FromPem(PEM_read_bio_X509_CRL, revoked_pem);
  if (!list) return absl::InvalidArgumentError("is not a whole revocation list in PEM form");
  const Owned<X509> issuer = FromPem(PEM_read_bio_X509, authority.pem);
  const bool is_signed = X509_CRL_verify(list.get(), X509_get0_pubkey(issuer.get())) == 1;
  ERR_clear_error();
  if (!is_signed) return absl::InvalidArgumentError("is not signed by the authority beside it");
  const Owned<ASN1_INTEGER> number(
      static_cast<ASN1_INTEGER*>(X509_CRL_get_ext_d2i(list.get(), NID_crl_number, nullptr, nullptr)));
  Trust trust{.authority = std::move(authority), .list_number = ASN1_INTEGER_get(number.get())};
  const auto* const entries = X509_CRL_get_REVOKED(list.get());
  for (int i = 0; i < sk_X509_REVOKED_num(entries); ++i) {
    trust.revoked.insert(HexOf(X509_REVOKED_get0_serialNumber(sk_X509_REVOKED_value(entries, i))));
  }
  return trust;
}

absl::StatusOr<Certificate> VerifyIssuer(const Trust& trust, const std::string& pem) {
  absl::StatusOr<Certificate> certificate = ParseCertificate(pem);
  if (!certificate.ok()) return absl::UnauthenticatedError(certificate.status().message());
  const Owned<X509> leaf = FromPem(PEM_read_bio_X509, certificate->pem);
  const Owned<X509> root = FromPem(PEM_read_bio_X509, trust.authority.pem);
  const Owned<X509_STORE> store(X509_STORE_new());
  const Owned<X509_STORE_CTX> check(X509_STORE_CTX_new());
  const bool is_ours = X509_STORE_add_cert(store.get(), root.get()) == 1 &&
                       X509_STORE_set_flags(store.get(), X509_V_FLAG_NO_CHECK_TIME) == 1 &&
                       X509_STORE_CTX_init(check.get(), store.get(), leaf.get(), nullptr) == 1 &&
                       X509_verify_cert(check.get()) == 1;
  ERR_clear_error();
  if (!is_ours) return Foreign(*certificate, trust);
  certificate->authority_serial = trust.authority.serial;
  return certificate;
}

absl::Status CheckStanding(const Trust& trust, const Certificate& certificate) {
  if (certificate.authority_serial != trust.authority.serial) return Foreign(certificate, trust);
  if (trust.revoked.contains(certificate.serial)) {
    return Lapsed(certificate, "is revoked; get another with `covey pki issue`");
  }
  COVEY_RETURN_IF_ERROR(CheckDates(trust.authority, "make a new one with `covey pki init`"));
  return CheckDates(certificate, "renew it with `covey pki renew`");
}

absl::StatusOr<Certificate> Verify(const Trust& trust, const std::string& pem) {
  COVEY_ASSIGN_OR_RETURN(Certificate certificate, VerifyIssuer(trust, pem));
  COVEY_RETURN_IF_ERROR(CheckStanding(trust, certificate));
  return certificate;
}

int64_t UnixNow() { return absl::ToUnixSeconds(absl::Now()); }

std::string FormatUtc(int64_t unix_s) {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::FromUnixSeconds(unix_s), absl::UTCTimeZone());
}

}  // namespace covey
