// The marks that failed goals leave. They decide what is tried again, and bound how often, so that a mission ends.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "server/mapping/anchor.h"
#include "server/traffic/roads.h"

namespace covey {

enum class Setback : uint8_t {
  kNotSeen,     // The robot arrived, and the frontier stayed.
  kNotReached,  // It found no way there.
  kCrowdedOut,  // Another robot was in the way.
};

struct Attempt {
  std::string robot;
  Setback setback = Setback::kNotReached;
  AnchoredPoint target;
  AnchoredPoint stop;  // Where the robot was.
  // The free floor around each of the two at the time, by which to tell that the map there has changed.
  double target_floor_m2 = 0;
  double stop_floor_m2 = 0;
};

Attempt MarkAttempt(const std::string& robot, Setback setback, const Point2& target, const Point2& stop,
                    const MapSnapshot& map, const Terrain& terrain);

// The attempts in one map, as it is now.
class AttemptHistory {
 public:
  // The setbacks of a robot that is wider than another of `fleet` count only against itself.
  AttemptHistory(std::span<const Attempt> attempts, const SubmapFrames& frames, const Terrain& terrain,
                 std::span<const Traveller> fleet = {});

  // A robot that found no way to a place may try again once the map has changed there, or where it stopped. After a few
  // attempts in all, nobody may.
  bool MayTry(const std::string& robot, const Point2& target) const;
  // Whether a robot has looked at `target` from about `place`, and seen nothing new.
  bool LookedInVain(const Point2& target, const Point2& place) const;
  // The latest setback at `target`.
  std::optional<Setback> SetbackAt(const Point2& target) const;

 private:
  struct Mark {
    std::string robot;
    Setback setback;
    Point2 target;
    Point2 stop;
    bool map_changed;
    bool binds_others;
    size_t order;

    bool Covers(const Point2& point) const;
  };

  // Those that may cover `point`.
  std::span<const Mark> MarksNear(const Point2& point) const;

  std::vector<Mark> marks_;  // By the x of their targets.
};

}  // namespace covey
