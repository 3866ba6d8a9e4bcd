#include "shared/rpc/tls.h"

#include <grpc/grpc.h>
#include <grpc/grpc_security.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_context.h>

#include <mutex>
#include <utility>
#include <vector>

#include "shared/rpc/transport.h"

namespace covey {
namespace {

// gRPC's C++ API can only watch files for itself, and then stops serving while one is broken. Its C API asks.
class RenewedCredentials final : public grpc::ServerCredentials {
 public:
  explicit RenewedCredentials(Tls tls) : tls_(std::move(tls)) {}

  void SetAuthMetadataProcessor(const std::shared_ptr<grpc::AuthMetadataProcessor>& /*processor*/) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    grpc_server_credentials* const credentials =
        grpc_ssl_server_credentials_create_with_options(grpc_ssl_server_credentials_create_options_using_config_fetcher(
            GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY, Fetch, this));
    const int port = grpc_server_add_http2_port(server, address.c_str(), credentials);
    grpc_server_credentials_release(credentials);
    return port;
  }

  static grpc_ssl_certificate_config_reload_status Fetch(void* context, grpc_ssl_server_certificate_config** config) {
    auto& self = *static_cast<RenewedCredentials*>(context);
    const std::scoped_lock lock(self.mutex_);
    const std::shared_ptr<const TlsFiles> files = self.tls_->files();
    if (std::exchange(self.given_pem_, files->own.pem) == files->own.pem) {
      return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    }
    const grpc_ssl_pem_key_cert_pair own{files->key_pem.c_str(), files->own.pem.c_str()};
    *config = grpc_ssl_server_certificate_config_create(files->trust.authority.pem.c_str(), &own, 1);
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  Tls tls_;
  std::mutex mutex_;  // Guards `given_pem_`.
  std::string given_pem_;
};

class JudgingVerifier final : public grpc::experimental::ExternalCertificateVerifier {
 public:
  explicit JudgingVerifier(std::function<absl::Status(const std::string&)> judge) : judge_(std::move(judge)) {}

  bool Verify(grpc::experimental::TlsCustomVerificationCheckRequest* request,
              std::function<void(grpc::Status)> /*later*/, grpc::Status* verdict) override {
    const grpc::string_ref pem = request->peer_cert();
    *verdict = ToGrpc(judge_({pem.begin(), pem.end()}));
    return true;  // The verdict is given already.
  }
  void Cancel(grpc::experimental::TlsCustomVerificationCheckRequest* /*request*/) override {}

 private:
  std::function<absl::Status(const std::string&)> judge_;
};

}  // namespace

std::shared_ptr<grpc::ServerCredentials> ListenerCredentials(Tls tls) {
  return std::make_shared<RenewedCredentials>(std::move(tls));
}

std::shared_ptr<grpc::ChannelCredentials> DiallerCredentials(
    const TlsFiles& files, std::function<absl::Status(const std::string& pem)> judge) {
  namespace api = grpc::experimental;
  const auto provider = std::make_shared<api::StaticDataCertificateProvider>(
      files.trust.authority.pem, std::vector<api::IdentityKeyCertPair>{{files.key_pem, files.own.pem}});
  api::TlsChannelCredentialsOptions options;
  options.set_certificate_provider(provider);
  options.watch_root_certs();
  options.watch_identity_key_cert_pairs();
  // gRPC's own check knows nothing of roles or revocation, and does not say why it failed.
  options.set_verify_server_certs(false);
  options.set_check_call_host(false);
  options.set_certificate_verifier(api::ExternalCertificateVerifier::Create<JudgingVerifier>(std::move(judge)));
  return api::TlsCredentials(options);
}

absl::StatusOr<Certificate> CallerOf(const grpc::ServerContext& context, const Trust& trust) {
  return CallerOf(static_cast<const grpc::ServerContextBase&>(context), trust);
}

absl::StatusOr<Certificate> CallerOf(const grpc::ServerContextBase& context, const Trust& trust) {
  const std::shared_ptr<const grpc::AuthContext> auth = context.auth_context();
  const std::vector<grpc::string_ref> pems =
      auth ? auth->FindPropertyValues(GRPC_X509_PEM_CERT_PROPERTY_NAME) : std::vector<grpc::string_ref>{};
  if (pems.size() != 1) return absl::UnauthenticatedError("the caller has no certificate; give --tls DIR");
  return VerifyIssuer(trust, {pems.front().begin(), pems.front().end()});
}

}  // namespace covey
