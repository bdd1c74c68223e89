#include "change.h"

#include <Geom_ConicalSurface.hxx>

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

// The cone has the cylinder's frame, so that an old (u, v) stays a good guess. An origin beyond the apex moves to it.
Surface drafted(const Surface& cylinder, const Description& cone) {
  gp_Ax3 frame = cylinder.frame();
  const double height = gp_Vec(cone.point, frame.Location()).Dot(cone.direction);
  if (height < 0) {
    frame.SetLocation(cone.point);
  }
  const double slope = std::copysign(cone.sizes[0], frame.Direction().Dot(cone.direction));
  return {new Geom_ConicalSurface(frame, slope, std::max(height, 0.0) * std::tan(cone.sizes[0])),
          cylinder.is_reversed()};
}

bool has_axis(const Surface& surface) {
  return surface.kind() == SurfaceKind::Cylinder || surface.kind() == SurfaceKind::Cone ||
         surface.kind() == SurfaceKind::Torus;
}

// The moving faces that are joined to `first` and have its axis's direction.
std::vector<FaceId> parallel_run(const Change& change, FaceId first) {
  const Body& body = change.before;
  const auto axis = [&](FaceId face) { return body.faces[face].surface.frame().Direction().XYZ(); };
  std::vector<FaceId> run{first};
  for (std::size_t next = 0; next < run.size(); ++next) {
    for (const FaceId face : body.neighbours(run[next])) {
      if (has_axis(body.faces[face].surface) && change.motions[face].Form() != gp_Identity &&
          sine(axis(face), axis(first)) < tolerance::PARALLEL) {
        add_once(run, face);
      }
    }
  }
  return run;
}

// A spin about its axis leaves a surface of revolution as it is. The one that best follows the faces around it keeps
// its old parameters near its new vertices. A whole run takes the same spin, so that its seams stay in line.
void spin_with_neighbours(Change& change, const std::vector<FaceId>& run) {
  const Body& body = change.before;
  const auto axis_of = [&](FaceId face) {
    return body.faces[face].surface.frame().Axis().Transformed(change.motions[face]);
  };
  const Vec along = axis_of(run[0]).Direction().XYZ();
  double sine_sum = 0, cosine_sum = 0;
  for (const FaceId own : run) {
    for (const FaceId face : body.neighbours(own)) {
      if (const Surface& surface = body.faces[face].surface;
          has_axis(surface) || surface.kind() == SurfaceKind::Plane) {
        const Vec from = along.Crossed(turned(surface.frame().Direction().XYZ(), change.motions[own]));
        const Vec to = along.Crossed(turned(surface.frame().Direction().XYZ(), change.motions[face]));
        sine_sum += along.DotCross(from, to), cosine_sum += from.Dot(to);
      }
    }
  }
  const double angle = std::atan2(sine_sum, cosine_sum);
  if (std::hypot(sine_sum, cosine_sum) > tolerance::TANGENT && std::abs(angle) > tolerance::NO_TURN) {
    for (const FaceId face : run) {
      gp_Trsf spin;
      spin.SetRotation(axis_of(face), axis_of(face).Direction().XYZ().Dot(along) > 0 ? angle : -angle);
      change.motions[face].PreMultiply(spin);
    }
  }
}

// Any turn leaves a sphere as it is, but its poles and seam must stay with the faces around it.
gp_Trsf turned_with_neighbour(const Change& change, FaceId sphere) {
  const Body& body = change.before;
  gp_Trsf motion = change.motions[sphere];
  const Vec centre = body.faces[sphere].surface.frame().Location().XYZ(), new_centre = moved(centre, motion);
  for (const FaceId face : body.neighbours(sphere)) {
    if (body.faces[face].surface.kind() != SurfaceKind::Sphere) {
      motion = change.motions[face];
      motion.SetTranslationPart(new_centre - turned(centre, motion));
      return motion;
    }
  }
  return motion;
}

} // namespace

bool Change::is_seam(EdgeId id) const {
  const Edge& edge = before.edges[id];
  const std::vector<FaceId> faces = before.faces_along(id);
  if (faces.size() != 2 || edge.curve.IsNull()) {
    return faces.size() == 1 && !edge.is_degenerate;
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

double Change::slack(const std::vector<FaceId>& faces, bool are_tangent) const {
  return !are_tangent ? tolerance::EXACT : has_spline(faces) ? tolerance::NOISE : tolerance::TANGENT_NOISE;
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
  std::vector<FaceId> spun;
  for (const auto& edit : edits.edits) {
    const FaceId id = edit.first;
    if (has_axis(change.before.faces[id].surface) && change.motions[id].Form() != gp_Identity && !contains(spun, id)) {
      const std::vector<FaceId> run = parallel_run(change, id);
      spin_with_neighbours(change, run);
      spun.insert(spun.end(), run.begin(), run.end());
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
    if (edit.cone) {
      if (face.surface.kind() != SurfaceKind::Cylinder) {
        change.before.refuse("{} is stored as a spline that cannot be drafted", {id});
      }
      face.surface = drafted(face.surface, *edit.cone);
      face.has_new_surface = true;
    } else if (is_resized(edits.surfaces[id], edit)) {
      check_sizes(change.before, id, edit.sizes);
      face.surface = face.surface.resized(edit.sizes);
      face.has_new_surface = true;
    }
  }
  return change;
}

} // namespace flexion::rebuild
