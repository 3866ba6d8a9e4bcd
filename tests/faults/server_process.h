// What covey-server is, with no threads or sockets: a `Coordinator` and its real database, with writes and jobs that
// take a while. To destroy it is to kill it.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "server/coordinator.h"
#include "server/store/store.h"
#include "tests/faults/network.h"

namespace covey {

class ServerProcess {
 public:
  static absl::StatusOr<std::unique_ptr<ServerProcess>> Start(const std::filesystem::path& database,
                                                              const CoordinatorOptions& options, Weather& weather);
  ServerProcess(Store store, const CoordinatorOptions& options, Weather& weather);
  ~ServerProcess();

  void Accept(const std::shared_ptr<Connection>& connection);
  absl::Status Step();
  // Steps, and stores all that is waiting, as an operator's command does before it returns.
  absl::Status Settle();

  Coordinator& coordinator() { return coordinator_; }
  std::vector<Event> TakeEvents() { return std::exchange(events_, {}); }

 private:
  struct Link {
    std::shared_ptr<Connection> connection;
    std::map<uint64_t, TrackId> boots;
  };
  struct Write {
    StoreBatch batch;
    std::shared_ptr<Connection> acknowledge_on;
    Receipt receipt;
  };

  absl::Status Listen(const std::string& robot, const Link& link);
  void StoreThenAcknowledge(StoreBatch batch, const Link& link, uint64_t boot);
  void Advance();
  absl::Status CommitDue(double now_s);

  Store store_;
  Coordinator coordinator_;
  Weather& weather_;
  std::map<std::string, Link> links_;
  DelayLine<Write> writes_;
  std::multimap<double, Completion> jobs_;  // By when each ends.
  uint64_t stored_revision_ = 0;
  double graph_due_s_ = 0;
  std::vector<Event> events_;
};

}  // namespace covey
