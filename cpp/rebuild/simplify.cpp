// Some exporters write planes, cylinders, cones and tori as splines or surfaces of revolution. Such a face cannot
// change its size, and extends badly, so near an edit it is first put on the plain surface that it was recognised as.
#include "change.h"
#include "pcurves.h"
#include "poles.h"

#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Plane.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_ToroidalSurface.hxx>

namespace flexion::rebuild {
namespace {

constexpr int STEPS_INWARD = 8;

// `middle` is a point of the face. It gets u = π, so that the face lies within the first period.
Handle(Geom_Surface) plain_surface(const Description& plain, const Vec& middle) {
  const Vec offset = middle - plain.point.XYZ(),
            inward = plain.direction.XYZ().CrossCrossed(plain.direction.XYZ(), offset);
  const gp_Ax3 frame = inward.Modulus() > tolerance::NOISE ? gp_Ax3(plain.point, plain.direction, gp_Dir(inward))
                                                           : gp_Ax3(plain.point, plain.direction);
  switch (plain.kind) {
  case SurfaceKind::Plane:
    return new Geom_Plane(frame);
  case SurfaceKind::Cylinder:
    return new Geom_CylindricalSurface(frame, plain.sizes[0]);
  case SurfaceKind::Cone: {
    const double height = std::abs(offset.Dot(plain.direction.XYZ()));
    const gp_Ax3 at_face = frame.Translated(gp_Vec(plain.direction) * height);
    return new Geom_ConicalSurface(at_face, plain.sizes[0], height * std::tan(plain.sizes[0]));
  }
  case SurfaceKind::Sphere:
    return new Geom_SphericalSurface(frame, plain.sizes[0]);
  default:
    return new Geom_ToroidalSurface(frame, plain.sizes[0], plain.sizes[1]);
  }
}

// Whether the face's seams and poles can be those of the plain surface. A sphere is turned to make them so.
bool can_take(const Body& body, FaceId face, Description& plain) {
  bool has_pole = false, has_seam = false;
  for (const UseId use : body.faces[face].uses) {
    const Edge& edge = body.edges[body.uses[use].edge];
    has_seam = has_seam || (edge.uses.size() == 2 && body.faces_along(body.uses[use].edge).size() == 1);
    has_pole = has_pole || edge.is_degenerate;
    if (edge.is_degenerate && plain.kind == SurfaceKind::Sphere) {
      plain.direction = body.vertices[edge.ends[0]].point - plain.point.XYZ();
    }
  }
  if (plain.kind == SurfaceKind::Sphere && !has_pole && !has_seam) {
    const Vec middle = body.faces[face].surface.at(body.uv_box(face).at(0.5, 0.5));
    plain.direction = gp_Ax3(plain.point, gp_Dir(middle - plain.point.XYZ())).XDirection();
  }
  return plain.kind == SurfaceKind::Plane ? !has_pole && !has_seam : plain.kind != SurfaceKind::Cylinder || !has_pole;
}

void simplify(Body& body, const Body& stored, FaceId id, const Description& plain) {
  const Surface& old = stored.faces[id].surface;
  const Uv old_middle = stored.uv_box(id).at(0.5, 0.5);
  const Vec middle = old.at(old_middle);
  const Handle(Geom_Surface) geometry = plain_surface(plain, middle);
  const Foot foot = Surface(geometry, false).foot(middle, {FULL_TURN / 2, FULL_TURN / 2});
  Face& face = body.faces[id];
  face.surface = Surface(geometry, foot.normal.Dot(old.foot(middle, old_middle).normal) < 0);
  face.has_new_surface = true;
  // Walking out from the middle tells the two sides of a seam apart.
  const auto carried = [&](const Uv& old_uv) {
    Uv uv = foot.uv;
    for (int step = 1; step <= STEPS_INWARD; ++step) {
      const Vec point = old.at(between(old_middle, old_uv, double(step) / STEPS_INWARD));
      uv = face.surface.is_on_axis(point) ? uv : face.surface.foot(point, uv).uv;
    }
    return uv;
  };
  for (const UseId use : face.uses) {
    if (const Edge& edge = body.edges[body.uses[use].edge]; !edge.is_degenerate) {
      const std::array<Uv, 2> ends{carried(stored.uv(use, 0)), carried(stored.uv(use, 1))};
      body.uses[use].pcurve = pcurve_of(body, use, ends, {}, std::max(tolerance::FIT, edge.tolerance));
    }
  }
  for (const UseId use : face.uses) {
    if (body.edges[body.uses[use].edge].is_degenerate) {
      span_pole(body, stored, body.uses[use].edge);
    }
  }
}

} // namespace

void simplify_surfaces(Body& body, const BodyEdits& edits) {
  std::vector<FaceId> disguised;
  for (const auto& edit : edits.edits) {
    for (const UseId use : body.faces[edit.first].uses) {
      for (const FaceId face : body.faces_at(body.edges[body.uses[use].edge].ends[body.uses[use].is_reversed()])) {
        const SurfaceKind kind = edits.surfaces[face].kind;
        if (kind != SurfaceKind::Other && kind != body.faces[face].surface.kind()) {
          add_once(disguised, face);
        }
      }
    }
  }
  if (disguised.empty()) {
    return;
  }
  const Body stored = body;
  for (const FaceId face : disguised) {
    if (Description plain = edits.surfaces[face]; can_take(stored, face, plain)) {
      simplify(body, stored, face, plain);
    }
  }
}

} // namespace flexion::rebuild
