// A mission as the database's missions and events tell it.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "shared/grid/floor_plan.h"
#include "shared/messages/operator.h"
#include "shared/sqlite/database.h"

namespace covey {

struct Chronicle {
  static constexpr int64_t kMostEvents = 4000;

  Mission mission;
  int64_t start_event = 0;  // Zero if it never started, or retention has deleted that event.
  double start_s = 0;
  double end_s = 0;              // Of the latest event, if it has not ended.
  bool is_first = false;         // No other mission started before it.
  std::set<std::string> absent;  // Robots that left before it and stayed away.
  // Its own, and those of no mission meanwhile, but no operator's command. Of too many, the first and the last.
  std::vector<Event> events;
  int64_t events_left_out = 0;
};

absl::StatusOr<Chronicle> ReadChronicle(Database& database, MissionId id);

// The version of a saved map that the mission began with. Null if there was none.
absl::StatusOr<std::shared_ptr<const FloorPlan>> ReadPlanAtStart(Database& database, const Chronicle& chronicle,
                                                                 MapId map);

}  // namespace covey
