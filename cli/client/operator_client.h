// The operator's end of `OperatorService`, in plain structs.
#pragma once

#include <absl/status/statusor.h>

#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "shared/formats/g2o.h"
#include "shared/formats/map_folder.h"
#include "shared/grid/floor_plan.h"
#include "shared/messages/command_record.h"
#include "shared/messages/operator.h"
#include "shared/messages/scene.h"
#include "shared/pki/credentials.h"
#include "shared/rpc/address.h"

namespace covey {

// Thread-safe. A server that goes away gives an Unavailable error that names it.
class OperatorClient {
 public:
  static absl::StatusOr<OperatorClient> Connect(const Address& server, const Tls& tls = {});
  OperatorClient(OperatorClient&& other) noexcept;
  OperatorClient& operator=(OperatorClient&& other) noexcept;
  ~OperatorClient();

  absl::StatusOr<Mission> Submit(const ExploreSpec& spec) const;
  absl::StatusOr<Mission> Cancel(MissionId id) const;
  absl::StatusOr<Mission> SetPaused(MissionId id, bool paused) const;
  absl::StatusOr<Mission> FindMission(MissionId id) const;
  absl::StatusOr<std::vector<Mission>> Missions() const;
  // Calls `on_progress` a few times a second, and returns the mission once it has ended; or Cancelled, at `stop`.
  absl::StatusOr<Mission> Watch(MissionId id, const std::function<void(const Mission&)>& on_progress,
                                const std::stop_token& stop) const;

  absl::StatusOr<std::vector<RobotInfo>> Robots() const;
  // These return the robots as they were when the order was stored. No names means all.
  absl::StatusOr<std::vector<RobotInfo>> SetStopped(const std::vector<std::string>& robots, bool stopped) const;
  absl::StatusOr<RobotInfo> Configure(const std::string& robot, const std::vector<std::string>& settings) const;
  absl::StatusOr<RobotInfo> ClearOctree(const std::string& robot) const;
  // An OctoMap `.bt` file.
  absl::StatusOr<std::string> Octree(const std::string& robot) const;

  absl::StatusOr<std::vector<MapInfo>> Maps() const;
  absl::StatusOr<MapWithPaths> Export(MapId id) const;
  // In order of id; empty if there is none yet.
  absl::StatusOr<std::vector<MapWithPaths>> ExportAll() const;

  absl::StatusOr<RobotInfo> Drive(const std::string& robot, const Twist2& velocity) const;

  absl::StatusOr<G2oGraph> GraphOf(MapId id) const;
  absl::StatusOr<Catalogue> SavedMaps() const;
  absl::StatusOr<std::pair<LibraryMap, G2oGraph>> SavedMap(const MapName& name) const;
  absl::StatusOr<MapVersion> SaveMap(const std::string& name, bool use) const;
  absl::StatusOr<MapVersion> ImportMap(const std::string& name, const FloorPlan& plan, bool use) const;
  absl::StatusOr<std::optional<MapVersion>> UseMap(const std::optional<MapName>& name) const;
  absl::StatusOr<MapNotes> EditNotes(const std::string& map, const NotesEdit& edit) const;

  // The whole record of commands after `after_id`.
  absl::StatusOr<std::vector<CommandRecord>> Commands(int64_t after_id) const;

  absl::StatusOr<Scene> Look(const SceneWish& wish) const;
  // An HTML page.
  absl::StatusOr<std::string> Report(MissionId id) const;

 private:
  struct Connection;
  explicit OperatorClient(std::unique_ptr<Connection> connection);

  std::unique_ptr<Connection> connection_;
};

}  // namespace covey
