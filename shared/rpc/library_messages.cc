#include "shared/rpc/library_messages.h"

#include <absl/strings/str_cat.h>

#include <limits>
#include <utility>

#include "shared/rpc/fields.h"
#include "shared/rpc/map_messages.h"
#include "shared/status/status.h"

namespace covey {
namespace {

constexpr int kMaxVersion = std::numeric_limits<int>::max();

void WritePlace(const NamedPlace& place, v1::NamedPlace& proto) {
  proto.set_name(place.name);
  ToProto(place.position, *proto.mutable_position());
  if (place.yaw) proto.set_yaw(*place.yaw);
}

NamedPlace ReadPlace(const v1::NamedPlace& proto, FieldReader& read) {
  NamedPlace place{read.RobotName("name", proto.name()), read.Point("position", proto.position())};
  if (!proto.has_position()) read.Refuse("position", "is absent");
  if (proto.has_yaw()) place.yaw = read.Signed("yaw", proto.yaw(), kMaxAngle);
  return place;
}

void WriteZone(const NamedZone& zone, v1::NamedZone& proto) {
  proto.set_name(zone.name);
  ToProto(zone.outline, *proto.mutable_outline()->mutable_corners());
  if (zone.max_speed_mps) proto.set_max_speed_mps(*zone.max_speed_mps);
}

NamedZone ReadZone(const v1::NamedZone& proto, FieldReader& read) {
  NamedZone zone{read.RobotName("name", proto.name()), read.Corners("outline", proto.outline(), kMaxCoordinateM)};
  if (zone.outline.empty()) read.Refuse("outline", "has no corners");
  if (proto.has_max_speed_mps()) {
    zone.max_speed_mps = read.Number("max_speed_mps", proto.max_speed_mps(), kMinZoneSpeedMps, kMaxSpeed);
  }
  return zone;
}

}  // namespace

void ToProto(const FloorPlan& plan, v1::FloorPlan& proto) {
  ToProto(plan.grid, *proto.mutable_grid());
  proto.set_yaw(plan.yaw);
  proto.set_drawn(plan.drawn);
  if (!plan.origin) return;
  proto.mutable_origin()->set_latitude_deg(plan.origin->place.latitude_deg);
  proto.mutable_origin()->set_longitude_deg(plan.origin->place.longitude_deg);
  proto.mutable_origin()->set_yaw(plan.origin->yaw);
}

absl::StatusOr<FloorPlan> FromProto(const v1::FloorPlan& proto) {
  if (static_cast<double>(proto.grid().width()) * proto.grid().height() > kMaxSavedCells) {
    return absl::InvalidArgumentError(
        absl::StrCat("the map has more than ", kMaxSavedCells, " cells; crop it, or give it larger ones"));
  }
  FieldReader read("map");
  FloorPlan plan{.yaw = read.Signed("yaw", proto.yaw(), kMaxAngle), .drawn = proto.drawn()};
  COVEY_ASSIGN_OR_RETURN(plan.grid, FromProto(proto.grid()));
  if (proto.has_origin()) {
    plan.origin = {{read.Signed("latitude_deg", proto.origin().latitude_deg(), 90),
                    read.Signed("longitude_deg", proto.origin().longitude_deg(), 360)},
                   read.Signed("yaw", proto.origin().yaw(), kMaxAngle)};
  }
  return read.Finish(std::move(plan));
}

void ToProto(const MapNotes& notes, v1::MapNotes& proto) {
  for (const NamedPlace& place : notes.places) WritePlace(place, *proto.add_places());
  for (const NamedZone& zone : notes.zones) WriteZone(zone, *proto.add_zones());
}

absl::StatusOr<MapNotes> FromProto(const v1::MapNotes& proto) {
  FieldReader read("notes");
  MapNotes notes;
  if (read.AtMost("places", proto.places_size() + proto.zones_size(), kMaxPolygons)) {
    for (const v1::NamedPlace& place : proto.places()) notes.places.push_back(ReadPlace(place, read));
    for (const v1::NamedZone& zone : proto.zones()) notes.zones.push_back(ReadZone(zone, read));
  }
  return read.Finish(std::move(notes));
}

void ToProto(const NotesEdit& edit, v1::NotesEdit& proto) {
  if (edit.place) WritePlace(*edit.place, *proto.mutable_place());
  if (edit.zone) WriteZone(*edit.zone, *proto.mutable_zone());
  if (!edit.remove_place.empty()) proto.set_remove_place(edit.remove_place);
  if (!edit.remove_zone.empty()) proto.set_remove_zone(edit.remove_zone);
}

absl::StatusOr<NotesEdit> FromProto(const v1::NotesEdit& proto) {
  FieldReader read("edit");
  NotesEdit edit;
  if (proto.has_place()) edit.place = ReadPlace(proto.place(), read);
  if (proto.has_zone()) edit.zone = ReadZone(proto.zone(), read);
  if (proto.has_remove_place()) edit.remove_place = read.RobotName("remove_place", proto.remove_place());
  if (proto.has_remove_zone()) edit.remove_zone = read.RobotName("remove_zone", proto.remove_zone());
  return read.Finish(std::move(edit));
}

void ToProto(const MapName& name, v1::MapName& proto) {
  proto.set_name(name.name);
  proto.set_version(name.version);
}

absl::StatusOr<MapName> FromProto(const v1::MapName& proto) {
  FieldReader read("map");
  return read.Finish(MapName{proto.name().empty() ? "" : read.RobotName("name", proto.name()),
                             static_cast<int>(read.Number("version", proto.version(), 0, kMaxVersion))});
}

void ToProto(const MapVersion& version, v1::MapVersion& proto) {
  proto.set_id(version.id);
  proto.set_name(version.name);
  proto.set_version(version.version);
  proto.set_parent(version.parent);
  proto.set_free_m2(version.free_m2);
}

absl::StatusOr<MapVersion> FromProto(const v1::MapVersion& proto) {
  FieldReader read("map");
  return read.Finish(MapVersion{.id = static_cast<int>(read.Number("id", proto.id(), kFirstSavedMapId, kMaxVersion)),
                                .name = read.RobotName("name", proto.name()),
                                .version = static_cast<int>(read.Number("version", proto.version(), 1, kMaxVersion)),
                                .parent = proto.parent(),
                                .free_m2 = read.Finite("free_m2", proto.free_m2())});
}

void ToProto(const LibraryMap& map, v1::LibraryMap& proto) {
  ToProto(map.about, *proto.mutable_about());
  ToProto(*map.plan, *proto.mutable_plan());
  ToProto(map.notes, *proto.mutable_notes());
}

absl::StatusOr<LibraryMap> FromProto(const v1::LibraryMap& proto) {
  LibraryMap map;
  COVEY_ASSIGN_OR_RETURN(map.about, FromProto(proto.about()));
  COVEY_ASSIGN_OR_RETURN(FloorPlan plan, FromProto(proto.plan()));
  map.plan = std::make_shared<const FloorPlan>(std::move(plan));
  COVEY_ASSIGN_OR_RETURN(map.notes, FromProto(proto.notes()));
  return map;
}

void ToProto(const G2oGraph& graph, v1::MapGraph& proto) {
  for (const auto& [id, pose] : graph.vertices) {
    v1::MapGraph::Vertex& vertex = *proto.add_vertices();
    vertex.set_id(id);
    ToProto(pose, *vertex.mutable_pose());
    vertex.set_fixed(graph.fixed.contains(id));
  }
  for (const G2oEdge& edge : graph.edges) {
    v1::MapGraph::Edge& out = *proto.add_edges();
    out.set_source(edge.from);
    out.set_target(edge.to);
    ToProto(edge.from_from_to, *out.mutable_source_from_target());
    ToProto(edge.information, *out.mutable_information());
  }
}

absl::StatusOr<G2oGraph> FromProto(const v1::MapGraph& proto) {
  FieldReader read("graph");
  G2oGraph graph;
  for (const v1::MapGraph::Vertex& vertex : proto.vertices()) {
    graph.vertices[vertex.id()] = read.Pose("pose", vertex.pose());
    if (vertex.fixed()) graph.fixed.insert(vertex.id());
  }
  for (const v1::MapGraph::Edge& edge : proto.edges()) {
    graph.edges.push_back({edge.source(), edge.target(), read.Pose("source_from_target", edge.source_from_target()),
                           read.Matrix("information", edge.information())});
  }
  return read.Finish(std::move(graph));
}

}  // namespace covey
