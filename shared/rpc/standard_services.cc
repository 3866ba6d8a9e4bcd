#include "shared/rpc/standard_services.h"

#include <grpc/grpc.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/server_interceptor.h>

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "shared/rpc/tls.h"
#include "shared/status/status.h"

namespace covey {
namespace {

namespace hooks = grpc::experimental;

class StandingCheck final : public hooks::Interceptor {
 public:
  StandingCheck(grpc::ServerContextBase& context, Tls tls) : context_(context), tls_(std::move(tls)) {}

  void Intercept(hooks::InterceptorBatchMethods* batch) override {
    if (batch->QueryInterceptionHookPoint(hooks::InterceptionHookPoints::POST_RECV_INITIAL_METADATA)) {
      // An interceptor on a server has no way to fail a call, and `TryCancel` would not say why.
      if (const absl::Status standing = Judge(); !standing.ok()) {
        grpc_call_cancel_with_status(context_.c_call(), GRPC_STATUS_UNAUTHENTICATED,
                                     std::string(standing.message()).c_str(), nullptr);
      }
    }
    batch->Proceed();
  }

 private:
  absl::Status Judge() const {
    const std::shared_ptr<const TlsFiles> files = tls_->files();
    COVEY_ASSIGN_OR_RETURN(const Certificate caller, CallerOf(context_, files->trust));
    return CheckStanding(files->trust, caller);
  }

  grpc::ServerContextBase& context_;
  Tls tls_;
};

class StandingChecks final : public hooks::ServerInterceptorFactoryInterface {
 public:
  explicit StandingChecks(Tls tls) : tls_(std::move(tls)) {}

  hooks::Interceptor* CreateServerInterceptor(hooks::ServerRpcInfo* call) override {
    const bool is_standard = call->method() != nullptr && std::string_view(call->method()).starts_with("/grpc.");
    return is_standard ? new StandingCheck(*call->server_context(), tls_) : nullptr;
  }

 private:
  Tls tls_;
};

}  // namespace

void EnableStandardServices() {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
}

void GuardStandardServices(grpc::ServerBuilder& builder, Tls tls) {
  std::vector<std::unique_ptr<hooks::ServerInterceptorFactoryInterface>> checks;
  checks.push_back(std::make_unique<StandingChecks>(std::move(tls)));
  builder.experimental().SetInterceptorCreators(std::move(checks));
}

}  // namespace covey
