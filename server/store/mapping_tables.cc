#include "server/store/mapping_tables.h"

#include <absl/strings/str_cat.h>

#include <map>
#include <tuple>

#include "server/store/graph_encoding.h"
#include "shared/rpc/encoding.h"
#include "shared/status/status.h"

namespace covey {
namespace {

absl::Status InsertTrack(Database& database, const Hello& hello) {
  return database.Execute("INSERT INTO tracks (robot, boot, hello) VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                          {hello.robot, static_cast<int64_t>(hello.boot), Blob{Encode(hello)}});
}

absl::Status InsertKeyframe(Database& database, const RobotKeyframe& entry) {
  return database.Execute(
      "INSERT INTO keyframes (track, sequence, submap, keyframe)"
      " VALUES ((SELECT id FROM tracks WHERE robot = ? AND boot = ?), ?, ?, ?) ON CONFLICT DO NOTHING",
      {entry.robot, static_cast<int64_t>(entry.boot), static_cast<int64_t>(entry.keyframe.sequence),
       int64_t{entry.keyframe.submap}, Blob{Encode(entry.keyframe)}});
}

absl::Status ReplaceGraph(Database& database, const GraphState& graph) {
  for (const KeyframeGap& gap : graph.gaps) {
    COVEY_ASSIGN_OR_RETURN(const int64_t track,
                           database.QueryInteger("SELECT id FROM tracks WHERE robot = ? AND boot = ?",
                                                 {gap.robot, static_cast<int64_t>(gap.boot)}));
    const std::initializer_list<SqlValue> range{track, static_cast<int64_t>(gap.first), static_cast<int64_t>(gap.last)};
    COVEY_RETURN_IF_ERROR(
        database.Execute("DELETE FROM keyframes WHERE track = ? AND sequence BETWEEN ? AND ?", range));
    COVEY_RETURN_IF_ERROR(database.Execute("DELETE FROM gaps WHERE track = ?1 AND first > ?2 AND first <= ?3", range));
    COVEY_RETURN_IF_ERROR(database.Execute(
        "INSERT INTO gaps VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET last = ?3 WHERE last != ?3", range));
  }
  return database.Execute("REPLACE INTO graphs (id, graph, passes) VALUES (1, ?, ?)",
                          {Blob{Encode(graph)}, static_cast<int64_t>(graph.passes)});
}

// Gives the mapper each stored keyframe in turn.
class KeyframeReplay {
 public:
  KeyframeReplay(Coordinator& coordinator, const GraphState& graph) : coordinator_(coordinator) {
    for (const SubmapState& submap : graph.submaps) {
      spent_[{submap.key.robot, submap.key.boot, submap.key.index}] = submap.spent_keyframes;
    }
  }

  absl::Status TakeTrack(const Row& row) {
    COVEY_ASSIGN_OR_RETURN(const Hello hello, DecodeHello(row.Bytes(1)));
    tracks_[row.Integer(0)] = {coordinator_.AddTrack(hello), hello.robot, hello.boot};
    return absl::OkStatus();
  }

  absl::Status TakeGap(const Row& row) {
    gaps_[{row.Integer(0), row.Integer(1)}] = row.Integer(2);
    return absl::OkStatus();
  }

  absl::Status TakeKeyframe(const Row& row) {
    const auto found = tracks_.find(row.Integer(0));
    if (found == tracks_.end()) return absl::InvalidArgumentError("a keyframe's track is missing");
    const StoredTrack& track = found->second;
    const int64_t sequence = row.Integer(1);
    const absl::Status added = Add(found->first, track, sequence, row.Bytes(2));
    if (added.ok()) return added;
    return absl::InvalidArgumentError(absl::StrCat(std::string(added.message()), " (at keyframe ", sequence, " of ",
                                                   track.robot, ", boot ", track.boot, ")"));
  }

 private:
  struct StoredTrack {
    TrackId id = 0;
    std::string robot;
    uint64_t boot = 0;
  };

  absl::Status Add(int64_t track_row, const StoredTrack& track, int64_t sequence, std::string_view bytes) {
    Mapper& mapper = coordinator_.mapper();
    COVEY_ASSIGN_OR_RETURN(Keyframe keyframe, DecodeKeyframe(bytes));
    if (std::cmp_not_equal(keyframe.sequence, sequence)) return absl::InvalidArgumentError("a keyframe is misnumbered");
    // Dropped now, the scans that are no longer drawn are never all in memory at once.
    if (const auto spent = spent_.find({track.robot, track.boot, keyframe.submap});
        spent != spent_.end() && spent->second > 0) {
      --spent->second;
      keyframe.scans = std::vector<PackedScan>();
    }
    const auto next = static_cast<int64_t>(mapper.LastSequence(track.id) + 1);
    if (sequence <= next) return mapper.AddKeyframe(track.id, std::move(keyframe));
    const auto gap = gaps_.find({track_row, next});
    if (gap != gaps_.end() && gap->second == sequence - 1)
      return mapper.AddKeyframeAfterGap(track.id, std::move(keyframe));
    return absl::InvalidArgumentError(
        absl::StrCat("keyframes ", gap == gaps_.end() ? next : gap->second + 1, " to ", sequence - 1, " are missing"));
  }

  Coordinator& coordinator_;
  std::map<int64_t, StoredTrack> tracks_;
  std::map<std::pair<int64_t, int64_t>, int64_t> gaps_;  // The last sequence, by the track's row and the first.
  std::map<std::tuple<std::string, uint64_t, uint32_t>, size_t> spent_;  // How many of each submap are yet to come.
};

}  // namespace

absl::Status WriteMapping(Database& database, const StoreBatch& batch) {
  for (const Hello& hello : batch.tracks) COVEY_RETURN_IF_ERROR(InsertTrack(database, hello));
  for (const RobotKeyframe& entry : batch.keyframes) COVEY_RETURN_IF_ERROR(InsertKeyframe(database, entry));
  return batch.graph ? ReplaceGraph(database, *batch.graph) : absl::OkStatus();
}

absl::StatusOr<GraphState> ReadGraph(Database& database) {
  GraphState graph;
  COVEY_RETURN_IF_ERROR(
      database.Query("SELECT graph, passes FROM graphs WHERE id = 1", {}, [&](const Row& row) -> absl::Status {
        COVEY_ASSIGN_OR_RETURN(graph, DecodeGraph(row.Bytes(0)));
        graph.passes = static_cast<size_t>(row.Integer(1));
        return absl::OkStatus();
      }));
  return graph;
}

absl::Status LoadMapping(Database& database, Coordinator& coordinator) {
  COVEY_ASSIGN_OR_RETURN(const GraphState graph, ReadGraph(database));
  KeyframeReplay replay(coordinator, graph);
  COVEY_RETURN_IF_ERROR(database.Query("SELECT id, hello FROM tracks ORDER BY id", {},
                                       [&](const Row& row) { return replay.TakeTrack(row); }));
  COVEY_RETURN_IF_ERROR(
      database.Query("SELECT track, first, last FROM gaps", {}, [&](const Row& row) { return replay.TakeGap(row); }));
  COVEY_RETURN_IF_ERROR(database.Query("SELECT track, sequence, keyframe FROM keyframes ORDER BY id", {},
                                       [&](const Row& row) { return replay.TakeKeyframe(row); }));
  return database.Query("SELECT id FROM graphs WHERE id = 1", {},
                        [&](const Row& /*row*/) { return coordinator.mapper().Restore(graph); });
}

}  // namespace covey
