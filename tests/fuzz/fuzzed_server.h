// What covey-server does round its engine, with no sockets, threads or database.
#pragma once

#include <absl/status/status.h>

#include <map>
#include <string>

#include "covey/v1/fleet.pb.h"
#include "covey/v1/operator.pb.h"
#include "server/coordinator.h"

namespace covey {

class FuzzedServer {
 public:
  // A request with a hello opens the link afresh, and one that is refused closes it.
  absl::Status Hear(size_t link, const v1::LinkRequest& request);

  absl::Status Answer(const v1::SubmitMissionRequest& request);
  absl::Status Answer(const v1::CancelMissionRequest& request) { return coordinator_.Cancel(request.id()); }
  absl::Status Answer(const v1::PauseMissionRequest& request) { return coordinator_.SetPaused(request.id(), true); }
  absl::Status Answer(const v1::ResumeMissionRequest& request) { return coordinator_.SetPaused(request.id(), false); }
  absl::Status Answer(const v1::StopRobotsRequest& request);
  absl::Status Answer(const v1::ConfigureRobotRequest& request);
  absl::Status Answer(const v1::DriveRobotRequest& request);
  absl::Status Answer(const v1::ExportMapRequest& request);
  absl::Status Answer(const v1::SaveMapRequest& request);
  absl::Status Answer(const v1::ImportMapRequest& request);
  absl::Status Answer(const v1::UseMapRequest& request);
  absl::Status Answer(const v1::EditMapNotesRequest& request);

  // Steps and runs jobs until there are none. Whatever would be stored must be readable after a restart.
  void Advance();

 private:
  struct Link {
    std::string robot;
    std::map<uint64_t, TrackId> boots;
  };

  absl::Status Open(size_t link, const v1::LinkRequest& request);
  absl::Status Deliver(const Link& link, const v1::LinkRequest& request);
  void Close(size_t link);

  Coordinator coordinator_{{}, 1};
  std::map<size_t, Link> links_;
  std::vector<SavedVersion> versions_;
};

}  // namespace covey
