#include "server/api/status_pages.h"

#include <httplib.h>

#include <chrono>
#include <string>
#include <utility>

#include "shared/formats/map_picture.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr int kThreads = 4;
constexpr int kServiceUnavailable = 503;
constexpr const char* kPlainText = "text/plain; charset=utf-8";

void Refuse(const absl::Status& status, httplib::Response& response) {
  response.status = kServiceUnavailable;
  response.set_content(std::string(status.message()) + '\n', kPlainText);
}

void AddPages(httplib::Server& server, Site& site, const Metrics& metrics) {
  server.Get("/metrics", [&](const httplib::Request& /*request*/, httplib::Response& response) {
    response.set_content(metrics.Scrape(site), "text/plain; version=0.0.4; charset=utf-8");
  });
  server.Get("/healthz", [&](const httplib::Request& /*request*/, httplib::Response& response) {
    if (const absl::Status health = site.store().health(); !health.ok()) return Refuse(health, response);
    response.set_content("ok\n", kPlainText);
  });
  server.Get(R"(/map\.png)", [&](const httplib::Request& /*request*/, httplib::Response& response) {
    // Before the first scan the picture is blank, which suits a dashboard better than an error.
    const absl::StatusOr<MapExport> map = site.Export(0);
    response.set_header("Cache-Control", "no-store");
    response.set_content(map.ok() ? DrawMapPng(map->snapshot->grid, map->trajectories) : DrawMapPng({}, {}),
                         "image/png");
  });
}

}  // namespace

absl::StatusOr<std::unique_ptr<StatusPages>> StatusPages::Start(Address address, Site& site, const Metrics& metrics) {
  COVEY_RETURN_IF_ERROR(CheckCanListen(address));
  auto server = std::make_unique<httplib::Server>();
  server->new_task_queue = [] { return new httplib::ThreadPool(kThreads); };
  // An idle connection holds a thread, and would delay the server's exit.
  server->set_keep_alive_max_count(1);
  server->set_keep_alive_timeout(1);
  server->set_payload_max_length(0);
  // The library's own options would share the port with another process.
  server->set_socket_options([](int socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  AddPages(*server, site, metrics);

  const std::string wanted = address.ToString();
  const bool bound = address.port == 0 ? (address.port = server->bind_to_any_port(address.host)) > 0
                                       : server->bind_to_port(address.host, address.port);
  if (!bound) return absl::UnavailableError("cannot listen on " + wanted);
  return std::make_unique<StatusPages>(std::move(server), std::move(address));
}

StatusPages::StatusPages(std::unique_ptr<httplib::Server> bound_server, Address address)
    : server_(std::move(bound_server)),
      address_(std::move(address)),
      thread_([this] { server_->listen_after_bind(); }) {
  // The library ignores a stop that comes before it is running.
  while (!server_->is_running()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

StatusPages::~StatusPages() { server_->stop(); }

}  // namespace covey
