// The pages that a daemon shows over HTTP.
#pragma once

#include <absl/status/statusor.h>

#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "shared/rpc/address.h"

namespace httplib {
class Server;
}

namespace covey {

struct WebPage {
  std::string path;  // A regular expression.
  std::string media_type;
  // Called on any thread. An error is served as 503, with its message.
  std::function<absl::StatusOr<std::string>()> make;
};

WebPage MetricsPage(std::function<std::string()> scrape);
WebPage HealthPage(std::function<absl::Status()> check);

// Serves until it is destroyed.
class PageServer {
 public:
  static absl::StatusOr<std::unique_ptr<PageServer>> Start(Address address, const std::vector<WebPage>& pages);
  PageServer(std::unique_ptr<httplib::Server> bound_server, Address address);
  ~PageServer();

  // With the port that was chosen, if it was asked for any.
  const Address& address() const { return address_; }

 private:
  std::unique_ptr<httplib::Server> server_;
  Address address_;
  std::jthread thread_;
};

}  // namespace covey
