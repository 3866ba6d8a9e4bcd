#include "shared/rpc/tls_probe.h"

#include <netdb.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <memory>
#include <string>

namespace covey {
namespace {

std::string ClientHello() {
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
  const std::unique_ptr<SSL, decltype(&SSL_free)> session(SSL_new(context.get()), SSL_free);
  if (!session) return "";
  SSL_set_bio(session.get(), BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
  SSL_connect(session.get());
  ERR_clear_error();
  char* bytes = nullptr;
  const auto size = static_cast<size_t>(BIO_get_mem_data(SSL_get_wbio(session.get()), &bytes));
  return {bytes, size};
}

std::optional<unsigned char> FirstByteOfAnswer(const addrinfo& place) {
  const int descriptor = socket(place.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0) return std::nullopt;
  const timeval patience{.tv_sec = 1};
  for (const int option : {SO_SNDTIMEO, SO_RCVTIMEO}) {
    setsockopt(descriptor, SOL_SOCKET, option, &patience, sizeof patience);
  }
  std::optional<unsigned char> answer;
  if (connect(descriptor, place.ai_addr, place.ai_addrlen) == 0) {
    const std::string hello = ClientHello();
    send(descriptor, hello.data(), hello.size(), MSG_NOSIGNAL);
    if (unsigned char first = 0; recv(descriptor, &first, 1, 0) == 1) answer = first;
  }
  close(descriptor);
  return answer;
}

}  // namespace

std::optional<bool> AnswersInTls(const Address& address) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found) != 0) return std::nullopt;
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);
  for (const addrinfo* place = found; place != nullptr; place = place->ai_next) {
    if (const auto first = FirstByteOfAnswer(*place)) return *first == SSL3_RT_HANDSHAKE || *first == SSL3_RT_ALERT;
  }
  return std::nullopt;
}

}  // namespace covey
