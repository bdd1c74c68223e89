#include "poles.h"

#include "pcurves.h"

#include <gp_Quaternion.hxx>

namespace flexion::rebuild {
namespace {

void aim_pole(Change& change, EdgeId edge, FaceId id) {
  Body& body = change.after;
  Face& face = body.faces[id];
  const Vec centre = face.surface.frame().Location().XYZ();
  const Vec aim = body.point(edge, 0) - centre;
  const Vec pole = face.surface.at(change.before.uv(body.edges[edge].uses[0], 0.5)) - centre;
  if (distance(pole, aim) > body.edges[edge].tolerance) {
    gp_Trsf turn;
    turn.SetRotation(gp_Quaternion(gp_Vec(pole), gp_Vec(aim)));
    turn.SetTranslationPart(centre - turned(centre, turn));
    face.surface = face.surface.moved(turn);
    face.has_new_surface = true;
    change.motions[id].PreMultiply(turn);
  }
}

} // namespace

void aim_poles(Change& change, const std::function<bool(VertexId)>& is_placed) {
  const Body& body = change.after;
  for (const Use& use : body.uses) {
    if (body.edges[use.edge].is_degenerate && body.faces[use.face].surface.kind() == SurfaceKind::Sphere &&
        is_placed(body.edges[use.edge].ends[0])) {
      aim_pole(change, use.edge, use.face);
    }
  }
}

void span_pole(Body& body, const Body& guide, EdgeId id) {
  Edge& pole = body.edges[id];
  const UseId own = pole.uses[0];
  std::array<Uv, 2> ends;
  for (const int end : {0, 1}) {
    double nearest = HUGE_VAL;
    for (const UseId use : body.faces[body.uses[own].face].uses) {
      const Edge& edge = body.edges[body.uses[use].edge];
      for (const int side : {0, 1}) {
        const double gap = (guide.uv(use, side) - guide.uv(own, end)).Modulus();
        if (!edge.is_degenerate && edge.ends[side] == pole.ends[0] && gap < nearest) {
          nearest = gap, ends[end] = body.uv(use, side);
        }
      }
    }
  }
  pole.first = 0, pole.last = std::max((ends[1] - ends[0]).Modulus(), tolerance::EXACT);
  body.uses[own].pcurve = straight_pcurve(ends[0], ends[1], pole.first, pole.last);
}

} // namespace flexion::rebuild
