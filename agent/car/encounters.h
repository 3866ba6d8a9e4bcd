// What becomes of a car that drives among people, who walk on or wait for it but do not step aside.
#pragma once

#include <absl/container/inlined_vector.h>

#include <optional>
#include <span>

#include "agent/car/hybrid_a_star.h"
#include "agent/car/person.h"

namespace covey {

// How far the car may drive along `stretch` before it must stand for one of `people`, if that is within a length or so.
// For somebody who is about to cross, it stands far enough off to let them by.
std::optional<double> RoomBefore(std::span<const Person> people, const Stretch& stretch, const CarShape& car);

// Plays a drive through, a stride at a time. A copy goes on from where the original is.
class Rehearsal {
 public:
  // `car` must outlive it. `speed_mps` is for driving forwards with nobody near.
  Rehearsal(std::span<const Person> people, const CarShape& car, double speed_mps);

  // Returns what waiting and close shaves on this stride are worth in metres of driving; or nothing, if the car and
  // somebody end up waiting for each other.
  std::optional<double> Drive(const Pose2& from, const Pose2& to, bool in_reverse);
  void Pass(double seconds, const Pose2& pose);

  // How much farther aside the car must get, to miss those who are coming towards it.
  double SwerveNeeded(const Pose2& pose) const;

 private:
  bool MustWait(const Pose2& from, const Pose2& to, bool in_reverse) const;

  absl::InlinedVector<Person, 6> people_;
  const CarShape* car_;
  double speed_mps_;
  double time_s_ = 0;
};

}  // namespace covey
