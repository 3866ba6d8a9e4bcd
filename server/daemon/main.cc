// covey-server: the `Coordinator` engine between the robots, the operators and the database.
#include <absl/strings/str_cat.h>
#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <iostream>
#include <optional>
#include <thread>

#include "server/api/fleet_service.h"
#include "server/api/metrics.h"
#include "server/api/operator_service.h"
#include "server/api/status_pages.h"
#include "server/fleet/clock_reading.h"
#include "server/site/site.h"
#include "shared/config/command_line.h"
#include "shared/config/terminal.h"
#include "shared/formats/files.h"
#include "shared/process/stop_signal.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr auto kKeepFreedMemoryFor = std::chrono::seconds(10);

struct ServerFlags {
  std::filesystem::path database;
  Address listen{.port = kDefaultServerPort};
  std::optional<Address> metrics;
  uint64_t seed = 1;
  // With two at the least, a long job never keeps a robot waiting for a goal.
  int threads = std::max(2, static_cast<int>(std::thread::hardware_concurrency()));
  ConfigSources config;
  std::filesystem::path tls;
  bool insecure = false;
  bool insecure_metrics = false;
  EdgeLimits limits;
};

// Goals are too many for a log, and readings of clocks say nothing to people. They are in the database.
void LogEvent(const Event& event) {
  if (event.kind.starts_with("goal_") || event.kind == kClockKind) return;
  std::string subject = event.robot;
  if (subject.empty()) subject = event.mission == 0 ? "server" : absl::StrCat("mission ", event.mission);
  std::cerr << Printable(absl::StrCat(subject, ": ", event.message)) + '\n';
}

// Each round of planning frees grids of megabytes and wants them again. Given back to the kernel, they would cost more
// in page faults than the planning does. With a heap for each thread, each would come to keep the most that it had ever
// needed, and memory would creep up for days.
void KeepFreedMemory() {
  constexpr int kLargestFromHeap = 32 << 20;  // The most that glibc allows.
  mallopt(M_MMAP_THRESHOLD, kLargestFromHeap);
  mallopt(M_TOP_PAD, 2 * kLargestFromHeap);
  mallopt(M_ARENA_MAX, 1);
}

absl::Status CheckExposure(const ServerFlags& flags) {
  if (flags.insecure) return absl::OkStatus();
  if (flags.tls.empty() && !IsLoopback(flags.listen)) {
    return absl::InvalidArgumentError("--listen " + flags.listen.ToString() +
                                      " is beyond loopback, where anyone could move the robots; give --tls DIR (see "
                                      "`covey pki --help`), or accept that with --insecure");
  }
  if (!flags.metrics || flags.insecure_metrics || IsLoopback(*flags.metrics)) return absl::OkStatus();
  return absl::InvalidArgumentError("--metrics " + flags.metrics->ToString() +
                                    " is beyond loopback, where anyone could read the map, since it has no TLS; "
                                    "accept that with --insecure-metrics");
}

absl::Status Serve(const ServerFlags& flags, const Tls& tls, Site& site, Metrics& metrics, const StopSignal& stop) {
  const auto gate = std::make_shared<Gatehouse>(site, tls, flags.limits);
  metrics.Follow(gate);
  COVEY_ASSIGN_OR_RETURN(const auto listener,
                         Listener::Start(flags.listen, {MakeFleetService(site, gate), MakeOperatorService(site, gate)},
                                         kMaxRequestBytes, tls));
  std::unique_ptr<StatusPages> pages;
  if (flags.metrics) {
    COVEY_ASSIGN_OR_RETURN(pages, StatusPages::Start(*flags.metrics, site, metrics));
  }
  AnnounceListening("covey-server", listener->address());
  if (pages) AnnounceListening("metrics", pages->address());
  const std::jthread trimmer([](const std::stop_token& done) {
    while (SleepFor(kKeepFreedMemoryFor, done)) malloc_trim(0);
  });
  listener->ReportHealth([&] { return site.store().health().ok(); }, stop.token());
  return absl::OkStatus();
}

absl::Status RunServer(const ServerFlags& flags) {
  const StopSignal stop;
  COVEY_ASSIGN_OR_RETURN(const auto options, LoadOptions<CoordinatorOptions>("server", flags.config));
  // Before the database is made or replayed.
  COVEY_RETURN_IF_ERROR(CheckCanListen(flags.listen));
  if (flags.metrics) COVEY_RETURN_IF_ERROR(CheckCanListen(*flags.metrics));
  COVEY_RETURN_IF_ERROR(CheckExposure(flags));
  COVEY_ASSIGN_OR_RETURN(const Tls tls, Credentials::OpenAs(Role::kServer, flags.tls));
  if (flags.database.has_parent_path()) COVEY_RETURN_IF_ERROR(MakeFolder(flags.database.parent_path()));

  Metrics metrics;
  const auto observe_job = [&](std::string_view kind, double seconds) { metrics.ObserveJob(kind, seconds); };
  COVEY_ASSIGN_OR_RETURN(const std::unique_ptr<Site> site, Site::Open({.database = flags.database,
                                                                       .options = options,
                                                                       .seed = flags.seed,
                                                                       .job_threads = flags.threads,
                                                                       .on_job_done = observe_job,
                                                                       .on_event = LogEvent}));
  absl::Status status = Serve(flags, tls, *site, metrics, stop);
  status.Update(site->Close());
  return status;
}

void DeclareFlags(Command command, ServerFlags& flags) {
  command.Add("--db", "FILE", flags.database, "The site's database. It is made if missing, and otherwise resumed.")
      .Required();
  command.Add("--listen", "HOST:PORT", flags.listen,
              "Where agents and operators dial; port 0 is any free one. Default " + flags.listen.ToString() + ".");
  command.Add("--metrics", "HOST:PORT", flags.metrics, "Serve /metrics, /healthz and /map.png over HTTP here.");
  command.Add("--tls", "DIR", flags.tls, "The server's folder from `covey pki issue`. Callers then need one too.");
  command.AddSwitch("--insecure", flags.insecure, "Allow --listen and --metrics beyond loopback without TLS.");
  command.AddSwitch("--insecure-metrics", flags.insecure_metrics, "Allow only --metrics beyond loopback without TLS.");
  command.Add("--max-robots", "N", flags.limits.robots_connected, "The most connected at once. Default 1024.")
      .Range(1, flags.limits.robots_known);
  command.AddSwitch("--real-time", flags.limits.real_time,
                    "No robot is simulated, so one whose clock races is set aside.");
  command.Add("--seed", "N", flags.seed, "For the random trees that find frontiers. Default 1.");
  command.Add("--threads", "N", flags.threads, "For loop search, optimising and routing. Default one a core.")
      .Range(1, 1024);
  command.AddConfig(flags.config);
  command.OnRun([&flags] { return RunServer(flags); });
}

}  // namespace
}  // namespace covey

int main(int argc, char** argv) {
  covey::KeepFreedMemory();
  covey::ServerFlags flags;
  covey::CommandLine line("covey-server", "Merges one site's maps, runs its missions and sends its robots their goals.",
                          "covey-server --db site.db --listen 127.0.0.1:7400 --metrics 127.0.0.1:7401");
  covey::DeclareFlags(line.root(), flags);
  return line.Run(argc, argv);
}
