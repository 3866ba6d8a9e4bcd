// A site served on loopback from this process, with an authority to make its callers' certificates.
#pragma once

#include <gmock/gmock.h>

#include "agent/uplink/server_link.h"
#include "cli/client/operator_client.h"
#include "server/api/fleet_service.h"
#include "server/api/operator_service.h"
#include "shared/pki/authority.h"
#include "shared/status/status.h"
#include "tests/support/eventually.h"
#include "tests/support/keyframes.h"
#include "tests/support/results.h"
#include "tests/support/scratch_folder.h"

namespace covey {

using testing::HasSubstr;

class ServedSite : public testing::Test {
 protected:
  static constexpr int64_t kDayS = 86400;

  void Serve(Tls tls, const EdgeLimits& limits = {}) {
    listener_.reset();
    tls_ = std::move(tls);
    gate_ = std::make_shared<Gatehouse>(*site_, tls_, limits);
    listener_ = Must(Listener::Start({}, {MakeFleetService(*site_, gate_), MakeOperatorService(*site_, gate_)},
                                     kMaxRequestBytes, tls_));
  }

  // From a folder of its own, which later revocations do not reach.
  Tls Issue(Role role, const std::string& name, int64_t lifetime_s = kDayS) {
    const Certificate made = Must(authority_.Issue({role, name}, {}, lifetime_s));
    std::filesystem::copy(authority_.FolderOf(made.holder), folder_ / made.serial);
    return Must(Credentials::Open(folder_ / made.serial));
  }

  // From the authority's folder for it.
  Tls IssueLive(Role role, const std::string& name) {
    Must(authority_.Issue({role, name}, {}, kDayS));
    return Must(Credentials::Open(authority_.FolderOf({role, name})));
  }

  // Of another authority with the same name.
  Tls IssueForeign(Role role, const std::string& name) {
    Must(foreign_.Issue({role, name}, {}, kDayS));
    return Must(Credentials::Open(foreign_.FolderOf({role, name})));
  }

  absl::StatusOr<OperatorClient> Connect(const Tls& tls = {}) const {
    return OperatorClient::Connect(listener_->address(), tls);
  }

  // Once the server has answered.
  absl::StatusOr<ServerLink> Link(const std::string& robot, uint64_t boot = 1, const Tls& tls = {}) const {
    COVEY_ASSIGN_OR_RETURN(ServerLink link,
                           ServerLink::Open(listener_->address(), {}, SampleHello(robot, boot), {}, {}, 0, tls));
    if (link.Read()) return link;
    return link.Close();
  }

  static absl::Status AwaitEnd(ServerLink& link) {
    while (link.Read()) {
    }
    return link.Close();
  }

  // Returns once the server would take the robot again.
  void HangUp(ServerLink link) const {
    link.Break();
    AwaitEnd(link).IgnoreError();
    EXPECT_TRUE(Eventually([&] { return std::ranges::none_of(site_->Robots(), &RobotInfo::connected); }));
  }

  ScratchFolder folder_;
  Authority authority_ = Must(Authority::Create(folder_ / "pki", "depot", 10 * kDayS));
  Authority foreign_ = Must(Authority::Create(folder_ / "foreign", "depot", 10 * kDayS));
  std::unique_ptr<Site> site_ = Must(Site::Open({.database = folder_ / "site.db"}));
  Tls tls_;
  std::shared_ptr<Gatehouse> gate_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace covey
