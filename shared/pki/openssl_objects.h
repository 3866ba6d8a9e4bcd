// OpenSSL's objects, owned, and to and from PEM. Only this folder's sources include it.
#pragma once

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <memory>
#include <string>

namespace covey {

struct OpenSslFree {
  void operator()(ASN1_STRING* object) const { ASN1_STRING_free(object); }  // Integers and times too.
  void operator()(BIGNUM* object) const { BN_free(object); }
  void operator()(BIO* object) const { BIO_free(object); }
  void operator()(EVP_PKEY* object) const { EVP_PKEY_free(object); }
  void operator()(GENERAL_NAMES* object) const { GENERAL_NAMES_free(object); }
  void operator()(X509* object) const { X509_free(object); }
  void operator()(X509_CRL* object) const { X509_CRL_free(object); }
  void operator()(X509_EXTENSION* object) const { X509_EXTENSION_free(object); }
  void operator()(X509_STORE* object) const { X509_STORE_free(object); }
  void operator()(X509_STORE_CTX* object) const { X509_STORE_CTX_free(object); }
};

template <typename T>
using Owned = std::unique_ptr<T, OpenSslFree>;

// Null if `pem` holds none. `read` is such as PEM_read_bio_X509.
template <typename T>
Owned<T> FromPem(T* (*read)(BIO*, T**, pem_password_cb*, void*), const std::string& pem) {
  const auto no_password = [](char*, int, int, void*) { return -1; };  // Or OpenSSL would ask on the terminal.
  const Owned<BIO> source(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())));
  Owned<T> object(read(source.get(), nullptr, no_password, nullptr));
  ERR_clear_error();  // gRPC would take what is left on this thread for an error of its own.
  return object;
}

// What `write` puts in the BIO that it is given.
template <typename Write>
std::string ToPem(const Write& write) {
  const Owned<BIO> sink(BIO_new(BIO_s_mem()));
  write(sink.get());
  char* bytes = nullptr;
  const auto size = static_cast<size_t>(BIO_get_mem_data(sink.get(), &bytes));
  return {bytes, size};
}

}  // namespace covey
