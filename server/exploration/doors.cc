#include "server/exploration/doors.h"

#include <algorithm>
#include <cmath>

#include "server/exploration/panels.h"

namespace covey {
namespace {

constexpr double kDoorRangeM = 11;
constexpr double kOnDoorM = 0.15;     // Allows for errors of pose, both across the wall and along it.
constexpr double kSameDoorM = 0.3;    // Across the wall.
constexpr double kSameFacing = 0.8;   // A cosine.
constexpr double kWellBehindM = 0.3;  // A beam that gets so far has not just grazed the wall.
// A cosine. From farther to the side, an open door's jamb looks like the door.
constexpr double kLeastIncidence = 0.35;
constexpr int kBeamsOnShutDoor = 3;
constexpr int kBeamsOnSolidDoor = 12;  // With none through it, these outweigh an earlier glimpse.
constexpr double kDoorEdgeM = 0.05;

class DoorNotes {
 public:
  DoorNotes(const MapSnapshot& map, double now_s, std::vector<Door>& doors) : map_(map), now_s_(now_s), doors_(doors) {
    for (const Door& door : doors) poses_.push_back(door.PoseIn(map.frames));
  }

  void Note(const PackedScan& scan, const Pose2& map_from_body) {
    const std::vector<Beam> beams = Unpack(scan);
    const Point2 sensor = map_from_body * scan.body_from_sensor.position();
    facing_.clear();
    for (size_t index = 0; index < poses_.size(); ++index) {
      const Point2 to_sensor = sensor - poses_[index].position();
      if (to_sensor.squaredNorm() > kDoorRangeM * kDoorRangeM || to_sensor.dot(poses_[index].heading()) <= 0) continue;
      facing_.push_back(index);
      Check(index, beams, map_from_body);
    }
    for (const Panel& panel : FindPanels(beams)) Add(panel, map_from_body * panel.body_from_panel);
  }

 private:
  void Check(size_t index, std::span<const Beam> beams, const Pose2& map_from_body) {
    Door& door = doors_[index];
    const Pose2 door_from_body = poses_[index].Inverse() * map_from_body;
    const double half_m = door.width_m / 2 - kOnDoorM;
    int on_it = 0;
    int through = 0;
    Point2 floor_sum = Point2::Zero();
    for (const Beam& beam : beams) {
      const Point2 end = door_from_body * Point2(beam.end().cast<double>());
      const bool is_square = -door_from_body.Rotate(beam.direction.cast<double>()).x() > kLeastIncidence;
      on_it += static_cast<int>(beam.hit && is_square && std::abs(end.x()) < kOnDoorM && std::abs(end.y()) < half_m);
      if (end.x() > -kWellBehindM) continue;
      const Point2 origin = door_from_body * Point2(beam.origin.cast<double>());
      const Point2 inwards = (end - origin) / (origin.x() - end.x());
      const Point2 crossing = origin + inwards * origin.x();
      if (origin.x() < kOnDoorM || std::abs(crossing.y()) > door.width_m / 2 - kDoorEdgeM) continue;
      ++through;
      floor_sum += crossing + inwards * kWellBehindM;
    }
    if (through > 0) {
      door.glimpse = {door.middle.submap, Pose2(door.middle.in_submap, door.yaw) * Point2(floor_sum / through)};
    } else if (on_it >= kBeamsOnShutDoor) {
      door.seen_s = now_s_;
      door.is_overdue = false;
      if (on_it >= kBeamsOnSolidDoor) door.glimpse.reset();
    }
  }

  void Add(const Panel& panel, const Pose2& map_from_panel) {
    const auto known = std::ranges::find_if(facing_, [&](size_t index) {
      const Point2 offset = poses_[index].Unrotate(map_from_panel.position() - poses_[index].position());
      return std::abs(offset.x()) < kSameDoorM && std::abs(offset.y()) < doors_[index].width_m / 2 &&
             poses_[index].heading().dot(map_from_panel.heading()) > kSameFacing &&
             (!panel.is_framed || doors_[index].times_framed > 0);
    });
    if (known != facing_.end()) {
      doors_[*known].times_framed += static_cast<int>(panel.is_framed);
      return;
    }
    const AnchoredPoint middle = map_.frames.Anchor(map_.id, map_from_panel.position());
    doors_.push_back({.middle = middle,
                      .yaw = map_from_panel.yaw() - map_.frames[middle.submap].map_from_submap.yaw(),
                      .width_m = panel.width_m,
                      .times_framed = static_cast<int>(panel.is_framed),
                      .seen_s = now_s_});
    poses_.push_back(map_from_panel);
  }

  const MapSnapshot& map_;
  double now_s_;
  std::vector<Door>& doors_;
  std::vector<Pose2> poses_;    // Of each door.
  std::vector<size_t> facing_;  // The doors that the scan in hand might see.
};

}  // namespace

void DoorOptions::Declare(const OptionTable& table) {
  table.AddChoice("look", look, {"none", "framed", "all"},
                  "Which walls get a second look in case a door has opened: those set between jambs, or all.");
  table.Add("after_s", after_s, 0, 86400, "A door gets that look if exploring went on this long after it was seen.");
  table.Add("budget_m", budget_m, 0, 1e6,
            "No more looks begin once so much has been driven to doors that stayed shut.");
}

void NoteDoors(std::span<const Glance> glances, const MapSnapshot& map, double now_s, std::vector<Door>& doors) {
  if (glances.empty()) return;
  DoorNotes notes(map, now_s, doors);
  for (const Glance& glance : glances) {
    for (const PackedScan& scan : glance.keyframe->scans) notes.Note(scan, glance.map_from_body);
  }
}

}  // namespace covey
