#include "pcurves.h"

#include "curves.h"

#include <BRep_Tool.hxx>
#include <Geom2d_BSplineCurve.hxx>
#include <Geom2d_Line.hxx>
#include <NCollection_Array1.hxx>

namespace flexion::rebuild {
namespace {

constexpr int FEWEST_STEPS = 8;
// Gaps are measured at samples, and may be a little wider between them.
constexpr double MARGIN = 1.5;

int steps_of(const Body& body, EdgeId edge) { return std::max(FEWEST_STEPS, body.steps_along(edge)); }

double gap_of(const Body& body, UseId use, const Handle(Geom2d_Curve)& pcurve, int steps) {
  const EdgeId edge = body.uses[use].edge;
  const Surface& surface = body.surface_of(use);
  double widest = 0;
  for (int step = 0; step <= steps; ++step) {
    const double share = double(step) / steps;
    const Vec point = body.point(edge, share);
    widest = std::max(widest, pcurve.IsNull()
                                  ? surface.foot(point, {}).distance
                                  : distance(point, surface.at(pcurve->Value(body.edges[edge].parameter(share)).XY())));
  }
  return widest;
}

// The widest gap between an edge's curve and its place on any of its faces.
double gap_along(const Body& body, EdgeId edge) {
  // A multiple of the 22 steps at which BRepCheck looks.
  const int steps = 22 * (1 + body.steps_along(edge) / FEWEST_STEPS);
  double widest = 0;
  for (const UseId use : body.edges[edge].uses) {
    widest = std::max(widest, gap_of(body, use, body.uses[use].pcurve, body.steps_along(edge) == 1 ? 4 : steps));
  }
  return widest;
}

// A line of constant u or v, as circles and rulings are. OpenCASCADE treats such a line better than a spline.
Handle(Geom2d_Curve) along_parameter(const Uv& middle, const Uv& heading, double parameter) {
  const Uv along = std::abs(heading.X()) > std::abs(heading.Y()) ? Uv(std::copysign(1, heading.X()), 0)
                                                                 : Uv(0, std::copysign(1, heading.Y()));
  return new Geom2d_Line(gp_Pnt2d(middle - along * parameter), gp_Dir2d(along));
}

Handle(Geom2d_Curve) flattened(const Geom_BSplineCurve& spline) {
  NCollection_Array1<gp_Pnt2d> poles(1, spline.NbPoles());
  for (int k = 1; k <= spline.NbPoles(); ++k) {
    poles(k) = gp_Pnt2d(spline.Pole(k).X(), spline.Pole(k).Y());
  }
  return new Geom2d_BSplineCurve(poles, spline.Knots(), spline.Multiplicities(), spline.Degree());
}

// The edge's parameters on the face at even steps, each found from the last so that no period is jumped.
std::vector<Uv> walk(const Body& body, UseId use, const std::array<Uv, 2>& old_ends, int steps) {
  const EdgeId edge = body.uses[use].edge;
  const auto is_pole = [&](int end) { return body.is_pole(body.edges[edge].ends[end], body.uses[use].face); };
  const std::array<bool, 2> poles{is_pole(0), is_pole(1)};
  std::vector<Uv> path(steps + 1);
  Uv near = old_ends[poles[0]];
  for (int count = 0; count <= steps; ++count) {
    const int step = poles[0] ? steps - count : count;
    path[step] = body.surface_of(use).foot(body.point(edge, double(step) / steps), near).uv;
    near = (step == 0 && poles[0]) || (step == steps && poles[1]) ? near : path[step];
  }
  // At a pole, the parameter that means nothing continues as it came.
  for (const int end : {0, 1}) {
    const int at = end * steps, inward = end ? -1 : 1;
    if (poles[end]) {
      const auto [along_u, along_v] = body.surface_of(use).tangents(path[at]);
      const int idle = along_u.Modulus() < along_v.Modulus() ? 1 : 2;
      path[at].SetCoord(idle, ((path[at + inward] - path[at + 2 * inward]) * 3 + path[at + 3 * inward]).Coord(idle));
    }
  }
  return path;
}

} // namespace

Handle(Geom2d_Curve) straight_pcurve(const Uv& from, const Uv& to, double first, double last) {
  const Uv velocity = (to - from) / (last - first);
  if (std::abs(velocity.Modulus() - 1) * (last - first) < tolerance::EXACT / 100) {
    return new Geom2d_Line(gp_Pnt2d(from - unit(velocity) * first), gp_Dir2d(velocity));
  }
  NCollection_Array1<gp_Pnt2d> poles(1, 2);
  NCollection_Array1<double> knots(1, 2);
  NCollection_Array1<int> multiplicities(1, 2);
  poles(1) = from, poles(2) = to, knots(1) = first, knots(2) = last;
  multiplicities.Init(2);
  return new Geom2d_BSplineCurve(poles, knots, multiplicities, 1);
}

Handle(Geom2d_Curve) pcurve_of(const Body& body, UseId use, const std::array<Uv, 2>& old_ends,
                               const Handle(Geom2d_Curve)& old, double allowed) {
  const Surface& surface = body.surface_of(use);
  const EdgeId id = body.uses[use].edge;
  const Edge& edge = body.edges[id];
  if (surface.kind() == SurfaceKind::Plane) {
    return {};
  }
  if (edge.is_collapsed()) {
    const Uv uv = surface.foot(body.point(id, 0), old_ends[0]).uv;
    return straight_pcurve(uv, uv, edge.first, edge.last);
  }
  const int steps = 2 * ((steps_of(body, id) + 1) / 2), half = steps / 2;
  const std::vector<Uv> path = walk(body, use, old_ends, steps);
  const auto fits = [&](const Handle(Geom2d_Curve)& pcurve) { return gap_of(body, use, pcurve, steps + 1) <= allowed; };
  const Handle(Geom2d_Curve) level = along_parameter(path[half], path[half + 1] - path[half], edge.parameter(0.5));
  if (fits(level)) {
    return level;
  }
  if (!old.IsNull() && old->FirstParameter() <= edge.first && edge.last <= old->LastParameter()) {
    const Uv shift = path[half] - old->Value(edge.parameter(0.5)).XY();
    const Handle(Geom2d_Curve) shifted = Handle(Geom2d_Curve)::DownCast(old->Translated(gp_Vec2d(shift)));
    if (shift.Modulus() < tolerance::TANGENT && fits(old)) {
      return old;
    }
    if (fits(shifted)) {
      return shifted;
    }
  }
  if (const Handle(Geom2d_Curve) chord = straight_pcurve(path[0], path[steps], edge.first, edge.last); fits(chord)) {
    return chord;
  }
  std::vector<std::pair<double, Vec>> points;
  for (int step = 0; step <= steps; ++step) {
    points.emplace_back(edge.parameter(double(step) / steps), Vec(path[step].X(), path[step].Y(), 0));
  }
  return flattened(*fit_spline(points, [&](double parameter, const Vec& guess) -> std::optional<Vec> {
    const Uv near(guess.X(), guess.Y()), uv = surface.foot(edge.curve->Value(parameter).XYZ(), near).uv;
    if (distance(surface.at(near), surface.at(uv)) <= allowed / 2) {
      return {};
    }
    return Vec(uv.X(), uv.Y(), 0);
  }));
}

void set_tolerances(Body& body, EdgeId id) {
  Edge& edge = body.edges[id];
  edge.is_changed = true;
  edge.tolerance = std::max(tolerance::EXACT, MARGIN * gap_along(body, id));
  for (const UseId use : edge.uses) {
    edge.tolerance = std::max(edge.tolerance, BRep_Tool::Tolerance(body.faces[body.uses[use].face].shape));
  }
  for (const int end : {0, 1}) {
    Vertex& vertex = body.vertices[edge.ends[end]];
    double gap = distance(vertex.point, body.point(id, end));
    for (const UseId use : edge.uses) {
      gap = std::max(gap, distance(vertex.point, body.surface_of(use).at(body.uv(use, end))));
    }
    if (std::max(gap, edge.tolerance) > vertex.tolerance) {
      vertex.tolerance = std::max(MARGIN * gap, edge.tolerance);
      vertex.is_changed = true;
    }
  }
}

} // namespace flexion::rebuild
