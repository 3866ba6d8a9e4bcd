// The server over HTTP: /metrics, /healthz and /map.png.
#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <utility>

#include "server/api/metrics.h"
#include "server/site/site.h"
#include "shared/metrics/page_server.h"

namespace covey {

// Serves until it is destroyed.
class StatusPages {
 public:
  // `site` and `metrics` must outlive the pages.
  static absl::StatusOr<std::unique_ptr<StatusPages>> Start(Address address, Site& site, const Metrics& metrics);
  explicit StatusPages(std::unique_ptr<PageServer> server) : server_(std::move(server)) {}
  StatusPages(std::unique_ptr<httplib::Server> bound_server, Address address);

  // With the port that was chosen, if it was asked for any.
  const Address& address() const { return server_->address(); }

 private:
  std::unique_ptr<PageServer> server_;
};

}  // namespace covey
