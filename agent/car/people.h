// The people round a car: those that it sees, and where those that it no longer sees could be.
#pragma once

#include <deque>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "agent/car/whereabouts.h"
#include "agent/sensing/mover_tracker.h"

namespace covey {

// All is in the local frame.
class People {
 public:
  explicit People(const RobotProfile& profile);

  // `completed` is what `NearField` made of `frame`. Its beams that met a person too near to measure are given a range.
  void Update(const SensorFrame& frame, const Pose2& local_from_body, std::span<const NearbyRobot> neighbours,
              SensorFrame& completed);
  void ForgetUnseen() { lost_.clear(); }

  // Whether the car should drive as it does among people.
  bool AreAbout() const;
  const std::vector<Person>& seen() const { return seen_; }
  // Each place near the car and out of its view where somebody could be standing.
  const std::vector<Person>& suspected() const { return suspected_; }
  // Everybody who is or could be about, as last seen.
  std::vector<Person> Everybody() const;

  // Points round those two sets.
  std::span<const Point2> seen_outlines() const { return seen_outlines_; }
  std::span<const Point2> suspected_outlines() const { return suspected_outlines_; }

 private:
  struct Track {
    Person person;
    Point2 velocity = Point2::Zero();
    Point2 came_from = Point2::Zero();            // A place on their line, some way back.
    std::deque<std::pair<double, Point2>> trail;  // With the time of each, oldest first.
    double seen_s = 0;
    double walked_s = 0;
    bool is_sure = false;  // That it is a person, and not a trick of the beams.
  };

  void Follow(Track& track, std::span<const PlacedScan> scans, double elapsed_s);
  void LearnGait(Track& track, bool is_measured) const;
  void Confirm(Track& track);
  void Begin(const Point2& position, std::span<const PlacedScan> scans, bool is_sure);
  void BeginTooNear(const PlacedScan& placed, const Scan& completed, std::span<const PlacedScan> scans);
  void Retire();
  void Publish(std::span<const PlacedScan> scans);
  void GiveRanges(const PlacedScan& placed, Scan& completed) const;

  CarShape car_;
  Pose2 body_from_axle_;
  MoverTracker movers_;
  std::vector<Track> tracks_;
  std::vector<PossiblePlaces> lost_;
  Pose2 pose_;
  double time_s_ = 0;
  double met_s_ = -std::numeric_limits<double>::infinity();

  std::vector<Person> seen_;
  std::vector<Person> suspected_;
  std::vector<Point2> seen_outlines_;
  std::vector<Point2> suspected_outlines_;
};

}  // namespace covey
