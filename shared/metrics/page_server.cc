#include "shared/metrics/page_server.h"

#include <httplib.h>

#include <chrono>
#include <utility>

#include "shared/status/status.h"

namespace covey {
namespace {

constexpr int kThreads = 4;
constexpr int kServiceUnavailable = 503;
constexpr const char* kPlainText = "text/plain; charset=utf-8";

void Answer(const WebPage& page, httplib::Response& response) {
  const absl::StatusOr<std::string> body = page.make();
  response.set_header("Cache-Control", "no-store");
  if (body.ok()) return response.set_content(*body, page.media_type);
  response.status = kServiceUnavailable;
  response.set_content(std::string(body.status().message()) + '\n', kPlainText);
}

}  // namespace

WebPage MetricsPage(std::function<std::string()> scrape) {
  return {"/metrics", "text/plain; version=0.0.4; charset=utf-8", std::move(scrape)};
}

WebPage HealthPage(std::function<absl::Status()> check) {
  return {"/healthz", kPlainText, [check = std::move(check)]() -> absl::StatusOr<std::string> {
            COVEY_RETURN_IF_ERROR(check());
            return "ok\n";
          }};
}

absl::StatusOr<std::unique_ptr<PageServer>> PageServer::Start(Address address, const std::vector<WebPage>& pages) {
  COVEY_RETURN_IF_ERROR(CheckCanListen(address));
  auto server = std::make_unique<httplib::Server>();
  server->new_task_queue = [] { return new httplib::ThreadPool(kThreads); };
  // An idle connection holds a thread, and would delay the daemon's exit.
  server->set_keep_alive_max_count(1);
  server->set_keep_alive_timeout(1);
  server->set_payload_max_length(0);
  // The library's own options would share the port with another process.
  server->set_socket_options([](int socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  for (const WebPage& page : pages) {
    server->Get(page.path,
                [page](const httplib::Request& /*request*/, httplib::Response& response) { Answer(page, response); });
  }

  const std::string wanted = address.ToString();
  const bool bound = address.port == 0 ? (address.port = server->bind_to_any_port(address.host)) > 0
                                       : server->bind_to_port(address.host, address.port);
  if (!bound) return absl::UnavailableError("cannot listen on " + wanted);
  return std::make_unique<PageServer>(std::move(server), std::move(address));
}

PageServer::PageServer(std::unique_ptr<httplib::Server> bound_server, Address address)
    : server_(std::move(bound_server)),
      address_(std::move(address)),
      thread_([this] { server_->listen_after_bind(); }) {
  // The library ignores a stop that comes before it is running.
  while (!server_->is_running()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

PageServer::~PageServer() { server_->stop(); }

}  // namespace covey
