#include "change.h"

#include <gp_Quaternion.hxx>

namespace flexion::rebuild {
namespace {

bool is_turn(const gp_Trsf& motion) {
  const auto moves = [&](const Vec& axis) { return distance(turned(axis, motion), axis) > tolerance::NO_TURN; };
  return moves({1, 0, 0}) || moves({0, 1, 0});
}

bool is_resized(const Description& surface, const FaceEdit& edit) {
  const double least = surface.kind == SurfaceKind::Cone ? tolerance::NO_TURN : tolerance::EXACT / 2;
  return std::abs(edit.sizes[0] - surface.sizes[0]) > least || std::abs(edit.sizes[1] - surface.sizes[1]) > least;
}

void check_sizes(const Body& body, FaceId face, const std::array<double, 2>& sizes) {
  const SurfaceKind kind = body.faces[face].surface.kind();
  if (kind == SurfaceKind::Other) {
    body.refuse("{} is stored as a spline that cannot change its size", {face});
  }
  if (kind == SurfaceKind::Cone &&
      !(sizes[0] > tolerance::PARALLEL && sizes[0] < FULL_TURN / 4 - tolerance::PARALLEL)) {
    body.refuse("{} would no longer be a cone: its half-angle must stay between 0° and 90°", {face});
  }
  if (!(sizes[0] > tolerance::COLLAPSED) || (kind == SurfaceKind::Torus && !(sizes[1] > tolerance::COLLAPSED))) {
    body.refuse("{} would have no radius left", {face});
  }
}

// Any turn leaves a sphere as it is, but its poles and seam must stay with the faces around it.
gp_Trsf turned_with_neighbour(const Change& change, FaceId sphere) {
  const Body& body = change.before;
  gp_Trsf motion = change.motions[sphere];
  const Vec centre = body.faces[sphere].surface.frame().Location().XYZ(), new_centre = moved(centre, motion);
  for (const UseId use : body.faces[sphere].uses) {
    for (const FaceId face : body.faces_along(body.uses[use].edge)) {
      if (body.faces[face].surface.kind() != SurfaceKind::Sphere) {
        motion = change.motions[face];
        motion.SetTranslationPart(new_centre - turned(centre, motion));
        return motion;
      }
    }
  }
  return motion;
}

} // namespace

bool Change::is_seam(EdgeId id) const {
  const Edge& edge = before.edges[id];
  const std::vector<FaceId> faces = before.faces_along(id);
  if (faces.size() != 2 || edge.curve.IsNull()) {
    return faces.size() == 1 && edge.uses.size() == 2;
  }
  const Surface &one = before.faces[faces[0]].surface, &other = before.faces[faces[1]].surface;
  const Vec middle = before.point(id, 0.5);
  if (one.kind() == SurfaceKind::Other && other.kind() == SurfaceKind::Other) {
    return sine(one.foot(middle, before.uv(edge.uses[0], 0.5)).normal,
                other.foot(middle, before.uv(edge.uses[1], 0.5)).normal) < tolerance::TANGENT;
  }
  const Surface& moved_one = after.faces[faces[0]].surface;
  return one.coincides(other, middle) &&
         moved_one.coincides(after.faces[faces[1]].surface, moved_one.at(before.uv(edge.uses[0], 0.5)));
}

std::vector<gp_Trsf> Change::motions_of(const std::vector<FaceId>& faces) const {
  std::vector<gp_Trsf> found(1);
  for (const FaceId face : faces) {
    if (motions[face].Form() != gp_Identity) {
      found.push_back(motions[face]);
    }
  }
  return found;
}

bool Change::has_new_surface(const std::vector<FaceId>& faces) const {
  return std::any_of(faces.begin(), faces.end(), [&](FaceId face) { return after.faces[face].has_new_surface; });
}

bool Change::has_spline(const std::vector<FaceId>& faces) const {
  const auto is_spline = [&](FaceId face) { return after.faces[face].surface.kind() == SurfaceKind::Other; };
  return std::any_of(faces.begin(), faces.end(), is_spline);
}

Change move_surfaces(Body body, const BodyEdits& edits) {
  Change change{body, std::move(body), {}, {}};
  change.motions.resize(change.before.faces.size());
  for (const auto& [face, edit] : edits.edits) {
    const Vec point = edits.surfaces[face].point.XYZ();
    if (is_turn(edit.motion) || distance(moved(point, edit.motion), point) > tolerance::EXACT / 2) {
      change.motions[face] = edit.motion;
    }
  }
  for (const auto& [id, edit] : edits.edits) {
    Face& face = change.after.faces[id];
    if (change.motions[id].Form() != gp_Identity) {
      if (face.surface.kind() == SurfaceKind::Sphere) {
        change.motions[id] = turned_with_neighbour(change, id);
      }
      face.surface = face.surface.moved(change.motions[id]);
      face.has_new_surface = true;
    }
    if (is_resized(edits.surfaces[id], edit)) {
      check_sizes(change.before, id, edit.sizes);
      face.surface = face.surface.resized(edit.sizes);
      face.has_new_surface = true;
    }
  }
  return change;
}

} // namespace flexion::rebuild
