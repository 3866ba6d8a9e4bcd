// Figures in Prometheus's text format. The texts of several of these, with different names, join into one page.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace prometheus {
class Registry;
}

namespace covey {

using MetricLabels = std::map<std::string, std::string>;

// The values of one scrape.
class Readings {
 public:
  Readings();
  ~Readings();

  void Gauge(const char* name, const char* help, double value, const MetricLabels& labels = {});
  void Counter(const char* name, const char* help, double value, const MetricLabels& labels = {});

  std::string Text() const;

 private:
  std::unique_ptr<prometheus::Registry> registry_;
};

// A histogram for each set of labels. Thread-safe.
class DurationHistograms {
 public:
  DurationHistograms(const char* name, const char* help, std::vector<double> bounds_s);
  ~DurationHistograms();

  // Shows an empty one. Prometheus takes the first value of a series for its zero, and would miss what led up to it.
  void Expect(const MetricLabels& labels);
  void Observe(const MetricLabels& labels, double seconds);

  std::string Text() const;

 private:
  struct Family;
  std::unique_ptr<Family> family_;
  std::vector<double> bounds_s_;
};

}  // namespace covey
