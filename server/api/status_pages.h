// The server over HTTP: /metrics, /healthz and /map.png.
#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <thread>

#include "server/api/metrics.h"
#include "server/site/site.h"
#include "shared/rpc/address.h"

namespace httplib {
class Server;
}

namespace covey {

// Serves until it is destroyed.
class StatusPages {
 public:
  // `site` and `metrics` must outlive the pages.
  static absl::StatusOr<std::unique_ptr<StatusPages>> Start(Address address, Site& site, const Metrics& metrics);
  StatusPages(std::unique_ptr<httplib::Server> bound_server, Address address);
  ~StatusPages();

  // With the port that was chosen, if it was asked for any.
  const Address& address() const { return address_; }

 private:
  std::unique_ptr<httplib::Server> server_;
  Address address_;
  std::jthread thread_;
};

}  // namespace covey
