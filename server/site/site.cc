#include "server/site/site.h"

#include <absl/strings/str_cat.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "server/fleet/clock_reading.h"
#include "shared/status/status.h"

namespace covey {
namespace {

using std::chrono::steady_clock;

// The graph is stored whole, and can be worked out again from the keyframes, so it need not be stored at every change.
constexpr auto kGraphPeriod = std::chrono::seconds(1);

// A step looks at every robot, so a step for every message would cost the square of the fleet's size. In a large fleet,
// messages that come within this time for each robot share one.
constexpr auto kRestPerRobot = std::chrono::microseconds(100);
constexpr size_t kLargeFleet = 16;

constexpr size_t kRecentEvents = 256;
constexpr uint64_t kEventsInFirstScene = 10;

// A robot may be standing until it ends, so it never queues behind mapping.
bool IsUrgent(const Job& job) { return job.kind == "exploration" || job.kind == "routing"; }

// For good, since only root may take it back. On Linux a thread has a niceness of its own.
void LetOtherThreadsGoFirst() {
  constexpr int kNiceness = 10;
  setpriority(PRIO_PROCESS, gettid(), kNiceness);
}

}  // namespace

absl::StatusOr<std::unique_ptr<Site>> Site::Open(SiteSettings settings) {
  COVEY_ASSIGN_OR_RETURN(Store store, Store::Open(settings.database, settings.options.retention));
  auto coordinator = std::make_unique<Coordinator>(settings.options, settings.seed);
  COVEY_RETURN_IF_ERROR(store.LoadInto(*coordinator));
  return std::make_unique<Site>(std::move(settings), std::move(coordinator), std::move(store));
}

Site::Site(SiteSettings settings, std::unique_ptr<Coordinator> coordinator, Store store)
    : settings_(std::move(settings)),
      store_(std::move(store)),
      coordinator_(std::move(coordinator)),
      stored_graph_revision_(coordinator_->mapper().state_revision()),
      jobs_(settings_.job_threads),
      urgent_jobs_(settings_.job_threads),
      stepper_([this](const std::stop_token& stop) { StepWhenDue(stop); }) {
  const std::scoped_lock lock(mutex_);
  Advance();
}

void Site::StopWork() {
  stepper_ = {};
  jobs_.Stop();
  urgent_jobs_.Stop();
}

absl::Status Site::Close() {
  StopWork();
  const std::scoped_lock lock(mutex_);
  StoreBatch last{.graph = TakeNewGraph(), .missions = coordinator_->Missions()};
  std::erase_if(last.missions, [](const Mission& mission) { return mission.state != MissionState::kRunning; });
  store_.Append(std::move(last));
  return store_.Flush();
}

absl::StatusOr<std::shared_ptr<Mailbox>> Site::Connect(const Hello& hello, std::span<const Hello> earlier_boots,
                                                       const Orders& held_orders) {
  const std::scoped_lock lock(mutex_);
  COVEY_RETURN_IF_ERROR(coordinator_->Connect(hello, earlier_boots));
  coordinator_->orders().Adopt(hello.robot, held_orders);
  Link& link = links_[hello.robot];
  const auto add_boot = [&](const Hello& boot) {
    link.boots[boot.boot].track = coordinator_->AddTrack(boot);
    StoreThenAcknowledge({.tracks = {boot}}, link, boot.boot);
  };
  std::ranges::for_each(earlier_boots, add_boot);
  add_boot(hello);
  Advance();
  return link.mailbox;
}

absl::Status Site::Receive(const std::string& robot, RobotNews news) {
  const std::scoped_lock lock(mutex_);
  uplink_bytes_[robot] += news.bytes;
  Link& link = links_.at(robot);
  for (RobotNews::BootKeyframe& arrival : news.keyframes) {
    if (!link.boots.contains(arrival.boot)) {
      return absl::InvalidArgumentError(absl::StrCat("a keyframe is of boot ", arrival.boot, ", which had no hello"));
    }
    Ingest(robot, link, std::move(arrival));
  }
  if (news.octree) {
    link.octree = *std::move(news.octree);
    octree_or_link_changed_.notify_all();
  }
  if (news.status) COVEY_RETURN_IF_ERROR(coordinator_->Receive(robot, *news.status));
  AdvanceSoon();
  return absl::OkStatus();
}

void Site::Disconnect(const std::string& robot) {
  const std::scoped_lock lock(mutex_);
  links_.erase(robot);
  octree_or_link_changed_.notify_all();
  coordinator_->Disconnect(robot);
  Advance();
}

void Site::SendLiveMap(const std::string& robot) {
  const std::scoped_lock lock(mutex_);
  const std::shared_ptr<const MapSnapshot> map = coordinator_->MapOf(robot);
  if (!map) return;
  Link& link = links_.at(robot);
  const std::pair edition(map->id, map->revision);
  if (std::exchange(link.live_map, edition) != edition) link.mailbox->PostLiveMap({map, &map->grid});
}

void Site::Ingest(const std::string& robot, Link& link, RobotNews::BootKeyframe arrival) {
  Mapper& mapper = coordinator_->mapper();
  Boot& boot = link.boots.at(arrival.boot);
  if (!boot.refusal.empty()) return;
  const uint64_t known = mapper.LastSequence(boot.track);
  const absl::Status added =
      arrival.keyframe.ok() ? mapper.AddKeyframe(boot.track, *arrival.keyframe) : arrival.keyframe.status();
  boot.refusal = std::string(added.message());
  if (!added.ok()) coordinator_->NoteRefusal(robot, boot.track, boot.refusal);
  StoreBatch batch;
  if (mapper.LastSequence(boot.track) > known) {
    batch.keyframes.push_back({.robot = robot, .boot = arrival.boot, .keyframe = *std::move(arrival.keyframe)});
  }
  StoreThenAcknowledge(std::move(batch), link, arrival.boot);
}

void Site::StoreThenAcknowledge(StoreBatch batch, const Link& link, uint64_t boot) {
  const Receipt receipt{.boot = boot,
                        .stored_sequence = coordinator_->mapper().LastSequence(link.boots.at(boot).track),
                        .refusal = link.boots.at(boot).refusal};
  store_.Append(
      std::move(batch), [mailbox = link.mailbox, receipt] { mailbox->Post(receipt); }, link.boots.at(boot).track);
}

void Site::AdvanceSoon() {
  if (links_.size() < kLargeFleet || steady_clock::now() >= rest_until_) {
    Advance();
  } else {
    PutOffStep();
  }
}

void Site::PutOffStep() {
  if (!std::exchange(step_owed_, true)) step_put_off_.notify_one();
}

void Site::StepWhenDue(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (step_put_off_.wait(lock, stop, [this] { return step_owed_; }) && !stop.stop_requested()) {
    const steady_clock::time_point due = rest_until_;
    step_put_off_.wait_until(lock, stop, due, [] { return false; });
    if (step_owed_ && steady_clock::now() >= rest_until_) Advance();
  }
}

void Site::Advance() {
  CoordinatorOutput output = coordinator_->Step();
  for (Job& job : output.jobs) StartJob(std::move(job));
  for (auto& [robot, directive] : output.directives) links_.at(robot).mailbox->Post(std::move(directive));
  std::ranges::for_each(output.events, std::cref(settings_.on_event));
  for (const Event& event : output.events) {
    if (event.kind == "command" || event.kind == kClockKind) continue;
    ++last_event_;
    recent_events_.push_back(event);
    if (recent_events_.size() > kRecentEvents) recent_events_.pop_front();
  }
  if (!output.changed_missions.empty()) mission_changed_.notify_all();

  StoreBatch batch{.missions = std::move(output.changed_missions),
                   .events = std::move(output.events),
                   .orders = std::move(output.changed_orders),
                   .homes = std::move(output.changed_homes),
                   .library = std::move(output.library)};
  // A mission is never stored as ended without the map that it ended with, nor a home without its submap.
  if (!batch.missions.empty() || !batch.library.empty() || batch.homes ||
      steady_clock::now() - graph_stored_at_ > kGraphPeriod)
    batch.graph = TakeNewGraph();
  store_.Append(std::move(batch));
  step_owed_ = false;
  rest_until_ = steady_clock::now() + kRestPerRobot * static_cast<int>(links_.size());
}

void Site::StartJob(Job job) {
  JobPool& pool = IsUrgent(job) ? urgent_jobs_ : jobs_;
  const bool gives_way = !IsUrgent(job) && links_.size() >= kLargeFleet;
  pool.Run([this, job = std::move(job), gives_way] {
    if (gives_way) LetOtherThreadsGoFirst();
    const auto began = steady_clock::now();
    const Completion complete = job.run();
    settings_.on_job_done(job.kind, std::chrono::duration<double>(steady_clock::now() - began).count());
    const std::scoped_lock lock(mutex_);
    complete();
    // A thread that gives way must not keep the lock for a whole step.
    if (gives_way) {
      PutOffStep();
    } else {
      Advance();
    }
  });
}

std::optional<GraphState> Site::TakeNewGraph() {
  const Mapper& mapper = coordinator_->mapper();
  if (std::exchange(stored_graph_revision_, mapper.state_revision()) == mapper.state_revision()) return std::nullopt;
  graph_stored_at_ = steady_clock::now();
  return mapper.State();
}

absl::StatusOr<Mission> Site::Submit(const ExploreSpec& spec) {
  COVEY_RETURN_IF_ERROR(store_.health());
  std::unique_lock lock(mutex_);
  COVEY_ASSIGN_OR_RETURN(const MissionId id, coordinator_->Submit(spec));
  Advance();
  lock.unlock();
  return StoredMission(id);
}

absl::StatusOr<Mission> Site::Cancel(MissionId id) {
  std::unique_lock lock(mutex_);
  COVEY_RETURN_IF_ERROR(coordinator_->Cancel(id));
  Advance();
  lock.unlock();
  return StoredMission(id);
}

absl::StatusOr<Mission> Site::SetPaused(MissionId id, bool paused) {
  std::unique_lock lock(mutex_);
  COVEY_RETURN_IF_ERROR(coordinator_->SetPaused(id, paused));
  Advance();
  lock.unlock();
  return StoredMission(id);
}

absl::Status Site::GiveOrders(absl::FunctionRef<absl::Status(OrderBook&)> give) {
  std::unique_lock lock(mutex_);
  COVEY_RETURN_IF_ERROR(give(coordinator_->orders()));
  Advance();
  lock.unlock();
  return At("the order is given, but not yet stored", store_.Flush());
}

void Site::Record(Event event) {
  const std::scoped_lock lock(mutex_);
  coordinator_->Record(std::move(event));
  Advance();
}

absl::Status Site::Drive(const std::string& robot, const Twist2& velocity) {
  const std::scoped_lock lock(mutex_);
  COVEY_RETURN_IF_ERROR(coordinator_->Drive(robot, velocity));
  Advance();
  return absl::OkStatus();
}

absl::StatusOr<std::string> Site::FetchOctree(const std::string& robot, std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  COVEY_ASSIGN_OR_RETURN(const uint64_t revision, coordinator_->orders().AskForOctree(robot));
  Advance();
  const auto is_settled = [&] { return !links_.contains(robot) || links_.at(robot).octree.revision >= revision; };
  if (!octree_or_link_changed_.wait_for(lock, patience, is_settled)) {
    return absl::UnavailableError(robot + " did not send its octree; check that its driver is sending frames");
  }
  if (!links_.contains(robot)) return absl::UnavailableError(robot + " is not connected");
  const std::string& bt = links_.at(robot).octree.bt;
  if (bt.empty()) return absl::FailedPreconditionError(robot + " has no octree, since it uses no depth camera");
  return bt;
}

absl::StatusOr<Mission> Site::StoredMission(MissionId id) {
  COVEY_RETURN_IF_ERROR(At(absl::StrCat("done for mission ", id, ", but not yet stored"), store_.Flush()));
  return FindMission(id);
}

std::vector<Mission> Site::Missions() {
  const std::scoped_lock lock(mutex_);
  return coordinator_->Missions();
}

absl::StatusOr<Mission> Site::FindMission(MissionId id) {
  const std::scoped_lock lock(mutex_);
  return coordinator_->FindMission(id);
}

absl::StatusOr<Mission> Site::AwaitEnd(MissionId id, std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  absl::StatusOr<Mission> mission;
  mission_changed_.wait_for(lock, patience, [&] {
    mission = coordinator_->FindMission(id);
    return !mission.ok() || HasEnded(mission->state);
  });
  return mission;
}

std::vector<RobotInfo> Site::Robots() {
  const std::scoped_lock lock(mutex_);
  std::vector<RobotInfo> robots = coordinator_->Robots();
  for (RobotInfo& robot : robots) robot.uplink_bytes = uplink_bytes_[robot.name];
  return robots;
}

std::vector<MapInfo> Site::Maps() {
  const std::scoped_lock lock(mutex_);
  std::vector<MapInfo> maps;
  for (const MapId id : coordinator_->mapper().MapsToShow()) maps.push_back(coordinator_->mapper().Describe(id));
  return maps;
}

MappingCounts Site::Counts() {
  const std::scoped_lock lock(mutex_);
  return coordinator_->mapper().counts();
}

std::pair<Scene, std::shared_ptr<const MapSnapshot>> Site::Glance(const SceneWish& wish) {
  const std::scoped_lock lock(mutex_);
  Scene scene = coordinator_->SceneIn(wish.map, wish.with_trees);
  for (RobotInfo& robot : scene.robots) robot.uplink_bytes = uplink_bytes_[robot.name];
  const bool is_first = wish.after_event == 0 || wish.after_event > last_event_;
  const uint64_t news = is_first ? kEventsInFirstScene : last_event_ - wish.after_event;
  scene.events.assign(recent_events_.end() - std::min<int64_t>(news, std::ssize(recent_events_)), recent_events_.end());
  scene.last_event = last_event_;
  const MapId map = wish.most_cells > 0 ? scene.map : 0;
  return {std::move(scene), map == 0 ? nullptr : coordinator_->mapper().Snapshot(map)};
}

absl::StatusOr<MapExport> Site::Export(MapId id) {
  const std::scoped_lock lock(mutex_);
  Mapper& mapper = coordinator_->mapper();
  const std::vector<MapId> ids = mapper.MapsToShow();
  if (ids.empty()) return absl::FailedPreconditionError("there is no map yet; no robot has sent a scan");
  if (id == 0) id = ids.front();
  if (std::ranges::count(ids, id) == 0) return absl::NotFoundError(absl::StrCat("there is no map ", id));
  return MapExport{.info = mapper.Describe(id),
                   .snapshot = mapper.Snapshot(id),
                   .trajectories = mapper.TrajectoriesIn(id),
                   .graph = mapper.GraphOf(id)};
}

}  // namespace covey
