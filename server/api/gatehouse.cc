#include "server/api/gatehouse.h"

#include <absl/strings/str_cat.h>
#include <absl/strings/str_replace.h>
#include <grpcpp/server_context.h>

#include <utility>

#include "server/api/command_log.h"
#include "shared/rpc/tls.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr auto kSpellGap = std::chrono::seconds(2);  // As long as the roster counts a robot as driven by hand.
constexpr auto kAccountLife = std::chrono::hours(1);

bool Permits(Role role, Access access) {
  if (access == Access::kLink) return role == Role::kRobot;
  return role == Role::kOperator || (role == Role::kViewer && access == Access::kRead);
}

// gRPC gives a URI, such as ipv6:%5B::1%5D:41234.
std::string PeerOf(const grpc::ServerContext& context) {
  const std::string uri = context.peer();
  return absl::StrReplaceAll(uri.substr(uri.find(':') + 1), {{"%5B", "["}, {"%5D", "]"}});
}

absl::Status OverLimit(const char* what, const Caller& caller, const std::string& limit) {
  return absl::ResourceExhaustedError(absl::StrCat("the limit on ", what, " from ", caller.account(), " is ", limit));
}

}  // namespace

Gatehouse::Gatehouse(Site& site, Tls tls, const EdgeLimits& limits)
    : site_(site), tls_(std::move(tls)), limits_(limits), robots_(limits, site.Robots()) {}

absl::StatusOr<Gatehouse::Visit> Gatehouse::Admit(grpc::ServerContext& context, const char* call, Access access,
                                                  const google::protobuf::Message* request) {
  Caller caller{.peer = PeerOf(context)};
  const absl::Status authorised = Authorise(context, call, access, caller);
  absl::StatusOr<std::shared_ptr<void>> place = authorised.ok() ? Charge(caller, access) : authorised;
  if (!place.ok()) {
    NoteRefusal(caller, call, request, place.status());
    return place.status();
  }
  Visit visit{.caller = std::move(caller), .place = *std::move(place)};
  // A command is brief, and once it is given its caller should hear how it went.
  if (visit.caller.certificate && (access == Access::kLink || access == Access::kRead)) {
    visit.watch = std::make_unique<PeerWatch>(tls_, *visit.caller.certificate, [&context] { context.TryCancel(); });
  }
  return visit;
}

absl::Status Gatehouse::Authorise(const grpc::ServerContext& context, const char* call, Access access,
                                  Caller& caller) const {
  if (!tls_) return absl::OkStatus();
  const std::shared_ptr<const TlsFiles> files = tls_->files();
  COVEY_ASSIGN_OR_RETURN(const Certificate certificate, CallerOf(context, files->trust));
  caller.certificate = certificate;
  COVEY_RETURN_IF_ERROR(CheckStanding(files->trust, certificate));
  if (Permits(certificate.holder.role, access)) return absl::OkStatus();
  const char* const needed = access == Access::kLink   ? "a robot's"
                             : access == Access::kRead ? "a viewer's or an operator's"
                                                       : "an operator's";
  return absl::PermissionDeniedError(
      absl::StrCat(caller.who(), " may not call ", call, "; that needs ", needed, " certificate"));
}

absl::StatusOr<std::shared_ptr<void>> Gatehouse::Charge(const Caller& caller, Access access) {
  const std::scoped_lock lock(mutex_);
  Account& account = AccountOf(caller);
  const bool links = access == Access::kLink;
  int& open = links ? account.open_links : account.open_calls;
  // Without TLS, a whole fleet may be on one host.
  const int most_links = tls_ ? limits_.links_of_certificate : limits_.robots_connected + limits_.open_calls;
  const int most = links ? most_links : limits_.open_calls;
  if (open >= most && access != Access::kStop) return OverLimit("open calls and streams", caller, absl::StrCat(most));
  if (access == Access::kCommand || access == Access::kStop) {
    Allowance& allowance = access == Access::kStop ? account.stops : account.commands;
    if (!allowance.Spend(limits_.commands)) return OverLimit("commands", caller, limits_.commands.ToString());
  } else if (!links && !account.requests.Spend(limits_.requests)) {
    return OverLimit("requests", caller, limits_.requests.ToString());
  }
  ++open;
  return std::shared_ptr<void>(&open, [this](int* count) {
    const std::scoped_lock leaving(mutex_);
    --*count;
  });
}

absl::Status Gatehouse::AdmitRobot(const Caller& caller, const Hello& hello, std::span<const Hello> earlier_boots,
                                   const std::string& version) {
  absl::Status status = CheckRobot(caller, hello.robot);
  if (status.ok()) status = robots_.Enter(hello, earlier_boots, version);
  if (absl::IsPermissionDenied(status) || absl::IsResourceExhausted(status)) {
    NoteRefusal(caller, "Link", nullptr, At(hello.robot, status));
  }
  return status;
}

absl::Status Gatehouse::CheckRobot(const Caller& caller, const std::string& robot) {
  const std::scoped_lock lock(mutex_);
  if (caller.certificate) {
    if (caller.certificate->holder.name != robot) {
      return absl::PermissionDeniedError(absl::StrCat(caller.who(), " may act only as itself, not as ", robot));
    }
    robot_certificates_[robot] = *caller.certificate;
  }
  if (robots_.Knows(robot) || AccountOf(caller).new_names.Spend(limits_.new_names)) return absl::OkStatus();
  return OverLimit("new robots", caller, limits_.new_names.ToString());
}

void Gatehouse::NoteCommand(const Caller& caller, const char* call, const google::protobuf::Message& request,
                            const absl::Status& outcome) {
  RecordCommand(site_, {.who = caller.who(),
                        .peer = caller.peer,
                        .call = call,
                        .request = SummaryOf(request),
                        .error = std::string(outcome.message())});
  site_.store().Flush().IgnoreError();  // If it fails, the record waits for the disk as the command does.
}

void Gatehouse::NoteDrive(const Caller& caller, const std::string& robot, const google::protobuf::Message& request,
                          const absl::Status& outcome) {
  if (!outcome.ok()) return NoteRefusal(caller, "DriveRobot", &request, outcome);
  std::unique_lock lock(mutex_);
  auto& driven = AccountOf(caller).driven;
  std::erase_if(driven, [](const auto& spell) { return Clock::now() - spell.second > kSpellGap; });
  const bool begins = driven.insert_or_assign(robot, Clock::now()).second;
  lock.unlock();
  if (begins) NoteCommand(caller, "DriveRobot", request, outcome);
}

void Gatehouse::NoteRefusal(const Caller& caller, const char* call, const google::protobuf::Message* request,
                            const absl::Status& refusal) {
  std::unique_lock lock(mutex_);
  ++refusals_;
  Account& account = AccountOf(caller);
  if (!account.refusals.Spend(limits_.refusals_recorded) || !all_refusals_.Spend(limits_.all_refusals_recorded)) {
    ++account.unrecorded;
    return;
  }
  const uint64_t unrecorded = std::exchange(account.unrecorded, 0);
  lock.unlock();
  const std::string gap = unrecorded == 0 ? "" : absl::StrCat("(after ", unrecorded, " refusals not recorded) ");
  RecordCommand(site_, {.who = caller.who(),
                        .peer = caller.peer,
                        .call = call,
                        .request = request == nullptr ? "" : SummaryOf(*request),
                        .error = absl::StrCat(gap, refusal.message())});
}

Gatehouse::Account& Gatehouse::AccountOf(const Caller& caller) {
  const Clock::time_point now = Clock::now();
  if (now - swept_ > kAccountLife) {
    swept_ = now;
    std::erase_if(accounts_, [&](const auto& entry) {
      return entry.second.open_calls + entry.second.open_links == 0 && now - entry.second.seen > kAccountLife;
    });
  }
  Account& account = accounts_[caller.account()];
  account.seen = now;
  return account;
}

std::vector<Certificate> Gatehouse::Certificates() const {
  if (!tls_) return {};
  const std::shared_ptr<const TlsFiles> files = tls_->files();
  std::vector<Certificate> all{files->trust.authority, files->own};
  const std::scoped_lock lock(mutex_);
  for (const auto& [robot, certificate] : robot_certificates_) {
    if (!files->trust.revoked.contains(certificate.serial)) all.push_back(certificate);
  }
  return all;
}

uint64_t Gatehouse::refusals() const {
  const std::scoped_lock lock(mutex_);
  return refusals_;
}

}  // namespace covey
