#include "rebuild_body.h"

#include "checks.h"
#include "clash.h"
#include "untangle.h"

namespace flexion::rebuild {
namespace {

Lineage checked(const Change& change, bool is_preview, Watch& watch) {
  const Assembled assembled = assemble(change.after);
  Lineage lineage(assembled);
  if (is_preview && change.folded.empty()) {
    return lineage;
  }
  watch.reach(0.3);
  Probe before(change.before), after(change.after);
  std::vector<FaceId> invalid = invalid_faces(after, before, assembled, watch);
  std::for_each(change.folded.begin(), change.folded.end(), [&](FaceId face) { add_once(invalid, face); });
  watch.reach(0.5);

  const std::vector<FaceId> clashing = clashing_faces(after, &before, watch);
  watch.reach(0.6);
  if (!invalid.empty() || !clashing.empty()) {
    lineage.keeps_order = false;
    untangle(lineage, change, after, invalid, clashing, watch);
  } else if (is_closed(change.after) && !faces_outward(after) && faces_outward(before)) {
    std::vector<FaceId> moved;
    for (FaceId face = 0; face < count_of(change.after.faces); ++face) {
      if (change.after.faces[face].has_new_surface) {
        moved.push_back(face);
      }
    }
    change.after.refuse("{} would turn the solid inside out, or take a void out of it", moved);
  }
  return lineage;
}

} // namespace

RebuiltBody rebuild_body(Body body, const BodyEdits& edits, bool is_preview, Watch& watch) {
  const int edge_count = count_of(body.edges);
  simplify_surfaces(body, edits);
  Change change = move_surfaces(std::move(body), edits);
  roll_blends(change, edits, watch);
  place_vertices(change, watch);
  trace_edges(change, watch);
  extend_surfaces(change);
  Lineage lineage = checked(change, is_preview, watch);
  lineage.keeps_order = lineage.keeps_order && count_of(change.after.edges) == edge_count;
  return {std::move(change.before), std::move(lineage)};
}

void RebuiltBody::record(BRepTools_History& history, const TopLoc_Location& from, const TopLoc_Location& to) const {
  const bool has_stayed = from == to;
  const auto record_one = [&](const TopoDS_Shape& old, const Shapes& images) {
    if (old.IsNull() || (has_stayed && images.size() == 1 && images[0].IsSame(old))) {
      return;
    }
    if (images.empty()) {
      history.Remove(old.Moved(from, false));
    }
    for (const TopoDS_Shape& image : images) {
      history.AddModified(old.Moved(from, false), image.Moved(to, false));
    }
  };
  const auto record_all = [&](const auto& olds, const std::vector<Shapes>& images) {
    for (std::size_t id = 0; id < olds.size(); ++id) {
      record_one(olds[id].shape, images[id]);
    }
  };
  record_all(before.faces, lineage.faces);
  record_all(before.edges, lineage.edges);
  record_all(before.vertices, lineage.vertices);
  // An edge with no old shape has grown from a vertex.
  for (EdgeId id = 0; id < count_of(before.edges); ++id) {
    const TopoDS_Shape& source = before.vertices[before.edges[id].ends[0]].shape;
    for (const TopoDS_Shape& image :
         before.edges[id].shape.IsNull() && !source.IsNull() ? lineage.edges[id] : Shapes()) {
      history.AddGenerated(source.Moved(from, false), image.Moved(to, false));
    }
  }
  if (before.shape.ShapeType() == TopAbs_SOLID) {
    record_one(before.shape, {lineage.shape});
  }
}

} // namespace flexion::rebuild
