#include "shared/metrics/readings.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <utility>

namespace covey {

Readings::Readings() : registry_(std::make_unique<prometheus::Registry>()) {}
Readings::~Readings() = default;

void Readings::Gauge(const char* name, const char* help, double value, const MetricLabels& labels) {
  prometheus::BuildGauge().Name(name).Help(help).Register(*registry_).Add(labels).Set(value);
}

void Readings::Counter(const char* name, const char* help, double value, const MetricLabels& labels) {
  prometheus::BuildCounter().Name(name).Help(help).Register(*registry_).Add(labels).Increment(value);
}

std::string Readings::Text() const { return prometheus::TextSerializer().Serialize(registry_->Collect()); }

struct DurationHistograms::Family : prometheus::Family<prometheus::Histogram> {
  using prometheus::Family<prometheus::Histogram>::Family;
};

DurationHistograms::DurationHistograms(const char* name, const char* help, std::vector<double> bounds_s)
    : family_(std::make_unique<Family>(name, help, MetricLabels{})), bounds_s_(std::move(bounds_s)) {}
DurationHistograms::~DurationHistograms() = default;

void DurationHistograms::Expect(const MetricLabels& labels) { family_->Add(labels, bounds_s_); }

void DurationHistograms::Observe(const MetricLabels& labels, double seconds) {
  family_->Add(labels, bounds_s_).Observe(seconds);
}

std::string DurationHistograms::Text() const { return prometheus::TextSerializer().Serialize(family_->Collect()); }

}  // namespace covey
