#include "agent/drivers/driver_guard.h"

#include <absl/strings/str_cat.h>

#include <memory>
#include <utility>

#include "covey/v1/robot.grpc.pb.h"
#include "shared/rpc/tls.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::StatusOr<Certificate> AdmitDriver(const grpc::ServerContext& context, const TlsFiles& files) {
  COVEY_ASSIGN_OR_RETURN(Certificate caller, CallerOf(context, files.trust));
  COVEY_RETURN_IF_ERROR(CheckStanding(files.trust, caller));
  const Holder driver{Role::kDriver, files.own.holder.name};
  if (caller.holder == driver) return caller;
  return absl::PermissionDeniedError(absl::StrCat(caller.holder.ToString(), " may not drive ", driver.name,
                                                  "; that needs the certificate of ", driver.ToString()));
}

class GuardedRobotService final : public v1::RobotService::Service {
 public:
  GuardedRobotService(const covey::Service& inner, Tls tls)
      : inner_(std::static_pointer_cast<v1::RobotService::Service>(inner)), tls_(std::move(tls)) {}

  grpc::Status Drive(grpc::ServerContext* context,
                     grpc::ServerReaderWriter<v1::DriveResponse, v1::DriveRequest>* stream) override {
    const absl::StatusOr<Certificate> driver = AdmitDriver(*context, *tls_->files());
    if (!driver.ok()) return ToGrpc(driver.status());
    const PeerWatch watch(tls_, *driver, [context] { context->TryCancel(); });
    return inner_->Drive(context, stream);
  }

 private:
  std::shared_ptr<v1::RobotService::Service> inner_;
  Tls tls_;
};

}  // namespace

Service GuardRobotService(Service service, Tls tls) {
  if (!tls) return service;
  return std::make_shared<GuardedRobotService>(service, std::move(tls));
}

}  // namespace covey
