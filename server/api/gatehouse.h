// Where every call to the server is let in or turned away: who the caller is, what it may do, and how often.
#pragma once

#include <absl/status/statusor.h>

#include <chrono>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "server/api/edge_limits.h"
#include "server/api/robot_register.h"
#include "server/site/site.h"
#include "shared/pki/credentials.h"

namespace grpc {
class ServerContext;
}
namespace google::protobuf {
class Message;
}

namespace covey {

// What a call does. A robot may link, a viewer read, and an operator do all but link.
enum class Access : uint8_t { kLink, kRead, kCommand, kStop, kDrive };

struct Caller {
  std::string peer;                        // HOST:PORT
  std::optional<Certificate> certificate;  // Only with TLS.

  std::string who() const { return certificate ? certificate->holder.ToString() : ""; }
  // What its limits are counted by.
  std::string account() const { return certificate ? who() : peer.substr(0, peer.rfind(':')); }
};

// Thread-safe. Without `tls`, anyone may do anything, within the limits. `site` must outlive its calls.
class Gatehouse {
 public:
  // A call that has been let in. It is cancelled if the caller's certificate lapses. Drop it before the call returns.
  struct Visit {
    Caller caller;
    std::shared_ptr<void> place;  // Among the caller's open calls.
    std::unique_ptr<PeerWatch> watch;
  };

  explicit Gatehouse(Site& site, Tls tls = {}, const EdgeLimits& limits = {});

  // It records a refusal, with `request` if there is one.
  absl::StatusOr<Visit> Admit(grpc::ServerContext& context, const char* call, Access access,
                              const google::protobuf::Message* request = nullptr);
  // For a link that has been admitted, once it has said hello. Each success needs a `robots().Leave`.
  absl::Status AdmitRobot(const Caller& caller, const Hello& hello, std::span<const Hello> earlier_boots,
                          const std::string& version);

  // These record calls that were admitted. Driving is recorded once for each spell of it.
  void NoteCommand(const Caller& caller, const char* call, const google::protobuf::Message& request,
                   const absl::Status& outcome);
  void NoteDrive(const Caller& caller, const std::string& robot, const google::protobuf::Message& request,
                 const absl::Status& outcome);

  // The authority's, the server's, and the last that each robot linked with. None without TLS.
  std::vector<Certificate> Certificates() const;
  uint64_t refusals() const;
  const Tls& tls() const { return tls_; }
  const EdgeLimits& limits() const { return limits_; }
  RobotRegister& robots() { return robots_; }

 private:
  using Clock = std::chrono::steady_clock;

  struct Account {
    int open_calls = 0;
    int open_links = 0;
    Allowance requests;
    Allowance commands;
    Allowance stops;
    Allowance new_names;
    Allowance refusals;
    uint64_t unrecorded = 0;
    std::map<std::string, Clock::time_point> driven;  // When each robot last was.
    Clock::time_point seen;
  };

  absl::Status Authorise(const grpc::ServerContext& context, const char* call, Access access, Caller& caller) const;
  absl::StatusOr<std::shared_ptr<void>> Charge(const Caller& caller, Access access);
  absl::Status CheckRobot(const Caller& caller, const std::string& robot);
  void NoteRefusal(const Caller& caller, const char* call, const google::protobuf::Message* request,
                   const absl::Status& refusal);
  Account& AccountOf(const Caller& caller);  // Needs the lock.

  Site& site_;
  const Tls tls_;
  const EdgeLimits limits_;
  RobotRegister robots_;

  mutable std::mutex mutex_;  // Guards the rest.
  std::map<std::string, Account> accounts_;
  Clock::time_point swept_ = Clock::now();
  std::map<std::string, Certificate> robot_certificates_;
  Allowance all_refusals_;
  uint64_t refusals_ = 0;
};

}  // namespace covey
