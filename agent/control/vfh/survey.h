// Fills the polar histogram for each kind of drive.
#pragma once

#include "agent/control/local/gap_field.h"
#include "agent/control/vfh/histogram.h"

namespace covey {

// What a body at `local_from_body` would meet on its way as far as `target`, in each direction, if it keeps `gap_m`.
struct SectorSurvey {
  // For a robot that turns to a direction and then drives: each obstacle is enlarged by the body. Masked are the
  // directions to which its corners cannot swing.
  PolarHistogram ForTurning() const;

  // For one that slides, and faces as it does now.
  PolarHistogram ForSliding() const;

  // A car reaches a direction by an arc, of which `most_m` matters. Masked are those inside its turning circles.
  PolarHistogram ForCar(double turn_radius_m, double most_m) const;

  // As much of `turn` as the body can swing through on the spot.
  double FreeSwing(double turn) const;

  const GapField& field;
  Pose2 local_from_body;
  double gear;  // 1 forwards, -1 backwards.
  Point2 target;
  double gap_m;
};

}  // namespace covey
