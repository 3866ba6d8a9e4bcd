#include "shared/pki/signing.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/str_cat.h>
#include <absl/strings/str_join.h>

#include <algorithm>

#include "shared/pki/openssl_objects.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr int kSerialBits = 127;  // Positive, in sixteen bytes.
constexpr size_t kLongestHost = 253;

absl::Status SigningFailed() {
  const char* const reason = ERR_reason_error_string(ERR_peek_last_error());
  ERR_clear_error();
  return absl::InternalError(absl::StrCat("OpenSSL could not sign: ", reason == nullptr ? "no reason given" : reason));
}

// In the form of OpenSSL's configuration.
absl::StatusOr<std::string> AlternativeNames(const std::vector<std::string>& hosts) {
  const auto is_plain = [](char c) { return absl::ascii_isalnum(c) || c == '.' || c == '-' || c == '_'; };
  std::vector<std::string> names;
  for (const std::string& host : hosts) {
    const bool is_name = !host.empty() && host.size() <= kLongestHost && std::ranges::all_of(host, is_plain);
    const bool is_address =
        host.find_first_of(", ") == std::string::npos && Owned<ASN1_OCTET_STRING>(a2i_IPADDRESS(host.c_str()));
    if (!is_name && !is_address) {
      return absl::InvalidArgumentError(absl::StrCat("the host is \"", absl::CHexEscape(host.substr(0, kLongestHost)),
                                                     "\"; write a DNS name or an IP address, with no port"));
    }
    names.push_back((is_address ? "IP:" : "DNS:") + host);
  }
  return absl::StrJoin(names, ",");
}

bool SetSubject(X509& x509, const Holder& holder) {
  const auto add = [&](const char* part, const char* text) {
    return X509_NAME_add_entry_by_txt(X509_get_subject_name(&x509), part, MBSTRING_ASC,
                                      reinterpret_cast<const unsigned char*>(text), -1, -1, 0) == 1;
  };
  return add("O", "covey") && add("OU", holder.role_name()) && add("CN", holder.name.c_str());
}

bool AddExtensions(X509& x509, X509& issuer, Role role, const std::string& names) {
  X509V3_CTX context{};
  X509V3_set_ctx(&context, &issuer, &x509, nullptr, nullptr, 0);
  const auto add = [&](int kind, const char* value) {
    const Owned<X509_EXTENSION> extension(X509V3_EXT_conf_nid(nullptr, &context, kind, value));
    return extension && X509_add_ext(&x509, extension.get(), -1) == 1;
  };
  if (!add(NID_subject_key_identifier, "hash")) return false;
  if (role == Role::kAuthority) {
    return add(NID_basic_constraints, "critical,CA:TRUE,pathlen:0") &&
           add(NID_key_usage, "critical,keyCertSign,cRLSign");
  }
  // A robot's agent dials the server, and is dialled by its driver.
  const char* const use = role == Role::kServer  ? "serverAuth"
                          : role == Role::kRobot ? "serverAuth,clientAuth"
                                                 : "clientAuth";
  return add(NID_authority_key_identifier, "keyid") && add(NID_basic_constraints, "critical,CA:FALSE") &&
         add(NID_key_usage, "critical,digitalSignature") && add(NID_ext_key_usage, use) &&
         (names.empty() || add(NID_subject_alt_name, names.c_str()));
}

bool AddRevocation(X509_CRL& list, const std::string& serial, ASN1_TIME& now) {
  BIGNUM* parsed = nullptr;
  if (BN_hex2bn(&parsed, serial.c_str()) == 0) return false;
  const Owned<ASN1_INTEGER> number(BN_to_ASN1_INTEGER(Owned<BIGNUM>(parsed).get(), nullptr));
  X509_REVOKED* const entry = X509_REVOKED_new();
  if (X509_REVOKED_set_serialNumber(entry, number.get()) == 1 && X509_REVOKED_set_revocationDate(entry, &now) == 1 &&
      X509_CRL_add0_revoked(&list, entry) == 1) {
    return true;
  }
  X509_REVOKED_free(entry);
  return false;
}

}  // namespace

absl::StatusOr<KeyedCertificate> SignCertificate(const Certificate& wanted, const KeyedCertificate* issuer) {
  COVEY_RETURN_IF_ERROR(CheckHolder(wanted.holder));
  COVEY_ASSIGN_OR_RETURN(const std::string names, AlternativeNames(wanted.hosts));
  const Owned<EVP_PKEY> key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"));
  const Owned<X509> x509(X509_new());
  const Owned<X509> parent = issuer != nullptr ? FromPem(PEM_read_bio_X509, issuer->certificate.pem) : nullptr;
  const Owned<EVP_PKEY> parent_key = issuer != nullptr ? FromPem(PEM_read_bio_PrivateKey, issuer->key_pem) : nullptr;
  X509* const signer = issuer != nullptr ? parent.get() : x509.get();
  const Owned<BIGNUM> serial(BN_new());
  const bool made =
      key && signer != nullptr && X509_set_version(x509.get(), X509_VERSION_3) == 1 &&
      BN_rand(serial.get(), kSerialBits, BN_RAND_TOP_ONE, BN_RAND_BOTTOM_ANY) == 1 &&
      BN_to_ASN1_INTEGER(serial.get(), X509_get_serialNumber(x509.get())) != nullptr &&
      ASN1_TIME_set(X509_getm_notBefore(x509.get()), wanted.valid_from) != nullptr &&
      ASN1_TIME_set(X509_getm_notAfter(x509.get()), wanted.valid_until) != nullptr &&
      SetSubject(*x509, wanted.holder) && X509_set_issuer_name(x509.get(), X509_get_subject_name(signer)) == 1 &&
      X509_set_pubkey(x509.get(), key.get()) == 1 && AddExtensions(*x509, *signer, wanted.holder.role, names) &&
      X509_sign(x509.get(), issuer != nullptr ? parent_key.get() : key.get(), EVP_sha256()) > 0;
  if (!made) return SigningFailed();
  COVEY_ASSIGN_OR_RETURN(Certificate certificate,
                         ParseCertificate(ToPem([&](BIO* sink) { PEM_write_bio_X509(sink, x509.get()); })));
  return KeyedCertificate{std::move(certificate), ToPem([&](BIO* sink) {
                            PEM_write_bio_PrivateKey(sink, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
                          })};
}

absl::StatusOr<std::string> SignRevocations(const KeyedCertificate& issuer, const std::string& earlier_pem,
                                            const std::vector<std::string>& serials, int64_t number) {
  const Owned<X509> signer = FromPem(PEM_read_bio_X509, issuer.certificate.pem);
  const Owned<EVP_PKEY> key = FromPem(PEM_read_bio_PrivateKey, issuer.key_pem);
  const Owned<X509_CRL> list =
      earlier_pem.empty() ? Owned<X509_CRL>(X509_CRL_new()) : FromPem(PEM_read_bio_X509_CRL, earlier_pem);
  const Owned<ASN1_TIME> now(ASN1_TIME_set(nullptr, UnixNow()));
  const Owned<ASN1_INTEGER> count(ASN1_INTEGER_new());
  const bool made =
      signer && key && list && X509_CRL_set_version(list.get(), X509_CRL_VERSION_2) == 1 &&
      X509_CRL_set_issuer_name(list.get(), X509_get_subject_name(signer.get())) == 1 &&
      X509_CRL_set1_lastUpdate(list.get(), now.get()) == 1 &&
      X509_CRL_set1_nextUpdate(list.get(), X509_get0_notAfter(signer.get())) == 1 &&
      std::ranges::all_of(serials, [&](const std::string& serial) { return AddRevocation(*list, serial, *now); }) &&
      ASN1_INTEGER_set_int64(count.get(), number) == 1 &&
      X509_CRL_add1_ext_i2d(list.get(), NID_crl_number, count.get(), 0, X509V3_ADD_REPLACE) == 1 &&
      X509_CRL_sort(list.get()) == 1 && X509_CRL_sign(list.get(), key.get(), EVP_sha256()) > 0;
  if (!made) return SigningFailed();
  return ToPem([&](BIO* sink) { PEM_write_bio_X509_CRL(sink, list.get()); });
}

}  // namespace covey
