// The server's figures, for Prometheus.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "server/api/gatehouse.h"
#include "server/site/site.h"
#include "shared/metrics/readings.h"

namespace covey {

// Thread-safe. Only the jobs' durations are kept here; all else is read from the site at each scrape.
class Metrics {
 public:
  Metrics();

  void ObserveJob(std::string_view kind, double seconds);

  // Adds the figures of `gate`. Call it before any scrape.
  void Follow(std::shared_ptr<Gatehouse> gate) { gate_ = std::move(gate); }

  // In Prometheus's text format.
  std::string Scrape(Site& site) const;

 private:
  DurationHistograms jobs_;
  std::shared_ptr<Gatehouse> gate_;
};

}  // namespace covey
