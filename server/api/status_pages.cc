#include "server/api/status_pages.h"

#include <httplib.h>

#include <string>
#include <utility>
#include <vector>

#include "shared/formats/map_picture.h"
#include "shared/status/status.h"

namespace covey {
namespace {

// Before the first scan the picture is blank, which suits a dashboard better than an error.
std::string DrawFirstMap(Site& site) {
  const absl::StatusOr<MapExport> map = site.Export(0);
  return map.ok() ? DrawMapPng(map->snapshot->grid, map->trajectories) : DrawMapPng({}, {});
}

}  // namespace

absl::StatusOr<std::unique_ptr<StatusPages>> StatusPages::Start(Address address, Site& site, const Metrics& metrics) {
  const std::vector<WebPage> pages{MetricsPage([&] { return metrics.Scrape(site); }),
                                   HealthPage([&] { return site.store().health(); }),
                                   {R"(/map\.png)", "image/png", [&] { return DrawFirstMap(site); }}};
  COVEY_ASSIGN_OR_RETURN(std::unique_ptr<PageServer> server, PageServer::Start(std::move(address), pages));
  return std::make_unique<StatusPages>(std::move(server));
}

StatusPages::StatusPages(std::unique_ptr<httplib::Server> bound_server, Address address)
    : server_(std::make_unique<PageServer>(std::move(bound_server), std::move(address))) {}

}  // namespace covey
