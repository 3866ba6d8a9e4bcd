// The server's figures, for Prometheus.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "server/site/site.h"

namespace covey {

// Thread-safe. Only the jobs' durations are kept here; all else is read from the site at each scrape.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  void ObserveJob(std::string_view kind, double seconds);

  // In Prometheus's text format.
  std::string Scrape(Site& site) const;

 private:
  struct Jobs;
  std::unique_ptr<Jobs> jobs_;
};

}  // namespace covey
