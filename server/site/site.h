// A running site: the coordinator behind a lock, with a pool for its jobs and a database for what it must not forget.
// Whichever thread brings news steps the coordinator, and no lock is held while a job runs or the disk is written.
#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/statusor.h>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "server/coordinator.h"
#include "server/site/job_pool.h"
#include "server/site/mailbox.h"
#include "server/store/store_writer.h"
#include "shared/messages/octree.h"

namespace covey {

struct SiteSettings {
  std::filesystem::path database;
  CoordinatorOptions options;
  uint64_t seed = 0;
  int job_threads = 2;  // For mapping, and as many again for the jobs that robots wait for.
  // Both are called on any thread, and must not call the site.
  std::function<void(std::string_view kind, double seconds)> on_job_done = [](std::string_view, double) {};
  std::function<void(const Event&)> on_event = [](const Event&) {};
};

// One message from a robot.
struct RobotNews {
  struct BootKeyframe {
    uint64_t boot = 0;
    absl::StatusOr<Keyframe> keyframe;  // One that cannot be right costs its boot, and not the whole link.
  };

  std::vector<BootKeyframe> keyframes;
  std::optional<RobotStatus> status;
  size_t bytes = 0;  // On the wire.
  std::optional<OctreeReply> octree;
};

struct MapExport {
  MapInfo info;
  std::shared_ptr<const MapSnapshot> snapshot;
  Trajectories trajectories;
  G2oGraph graph;
};

// Thread-safe.
class Site {
 public:
  // Carries on from whatever the database holds.
  static absl::StatusOr<std::unique_ptr<Site>> Open(SiteSettings settings);
  Site(SiteSettings settings, std::unique_ptr<Coordinator> coordinator, Store store);
  ~Site() { StopWork(); }
  // Stores what is left. Call it last.
  absl::Status Close();

  // The robot's directives and receipts go to the mailbox until it disconnects. A receipt follows the commit.
  absl::StatusOr<std::shared_ptr<Mailbox>> Connect(const Hello& hello, std::span<const Hello> earlier_boots,
                                                   const Orders& held_orders = {});
  // `robot` must be connected.
  absl::Status Receive(const std::string& robot, RobotNews news);
  void Disconnect(const std::string& robot);
  // Posts the map that a connected robot is in, unless its link has had that as it now is.
  void SendLiveMap(const std::string& robot);

  // These return once the change is stored.
  absl::StatusOr<Mission> Submit(const ExploreSpec& spec);
  absl::StatusOr<Mission> Cancel(MissionId id);
  absl::StatusOr<Mission> SetPaused(MissionId id, bool paused);
  // The robots hear of it at once, even while the database cannot be written.
  absl::Status GiveOrders(absl::FunctionRef<absl::Status(OrderBook&)> give);

  // Asks a robot for its octree as a `.bt` file, and waits for it.
  absl::StatusOr<std::string> FetchOctree(const std::string& robot, std::chrono::milliseconds patience);

  // Logs an event and queues it for the database.
  void Record(Event event);

  absl::Status Drive(const std::string& robot, const Twist2& velocity);

  // Returns once the change is stored.
  absl::Status ChangeLibrary(absl::FunctionRef<absl::Status(Coordinator&)> change);
  Catalogue SavedMaps();
  absl::StatusOr<std::pair<SavedVersion, MapNotes>> ReadSavedMap(const MapName& name);

  std::vector<Mission> Missions();
  absl::StatusOr<Mission> FindMission(MissionId id);
  // As `FindMission`, once the mission has ended or `patience` has run out.
  absl::StatusOr<Mission> AwaitEnd(MissionId id, std::chrono::milliseconds patience);
  std::vector<RobotInfo> Robots();
  std::vector<MapInfo> Maps();
  MappingCounts Counts();
  // Zero is the first map.
  absl::StatusOr<MapExport> Export(MapId id);

  // The scene less its grid and its trees' parents, and the map to draw it on if a grid is wished for.
  std::pair<Scene, std::shared_ptr<const MapSnapshot>> Glance(const SceneWish& wish);

  StoreWriter& store() { return store_; }
  const SiteSettings& settings() const { return settings_; }

 private:
  struct Boot {
    TrackId track = 0;
    std::string refusal;
  };
  struct Link {
    std::shared_ptr<Mailbox> mailbox = std::make_shared<Mailbox>();
    std::map<uint64_t, Boot> boots;
    OctreeReply octree;                   // The latest.
    std::pair<MapId, uint64_t> live_map;  // The last sent, and its revision.
  };

  absl::StatusOr<Mission> StoredMission(MissionId id);
  void StepWhenDue(const std::stop_token& stop);
  void StopWork();
  // These need the lock.
  void Ingest(const std::string& robot, Link& link, RobotNews::BootKeyframe arrival);
  void StoreThenAcknowledge(StoreBatch batch, const Link& link, uint64_t boot);
  void Advance();
  void AdvanceSoon();
  void PutOffStep();
  void StartJob(Job job);
  std::optional<GraphState> TakeNewGraph();

  const SiteSettings settings_;
  StoreWriter store_;

  std::mutex mutex_;  // Guards the values down to `jobs_`.
  std::condition_variable mission_changed_;
  std::condition_variable octree_or_link_changed_;
  std::unique_ptr<Coordinator> coordinator_;
  std::map<std::string, Link> links_;
  std::map<std::string, uint64_t> uplink_bytes_;
  std::deque<Event> recent_events_;
  uint64_t last_event_ = 0;  // How many there have been.
  uint64_t stored_graph_revision_ = 0;
  std::chrono::steady_clock::time_point graph_stored_at_;
  std::chrono::steady_clock::time_point rest_until_;
  bool step_owed_ = false;
  std::condition_variable_any step_put_off_;

  JobPool jobs_;
  JobPool urgent_jobs_;
  std::jthread stepper_;
};

}  // namespace covey
