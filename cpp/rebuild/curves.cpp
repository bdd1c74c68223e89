#include "curves.h"

#include <BSplCLib.hxx>
#include <ElCLib.hxx>
#include <Geom_Circle.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_Line.hxx>
#include <IntAna_QuadQuadGeo.hxx>
#include <NCollection_Array1.hxx>
#include <Standard_ConstructionError.hxx>
#include <gp_Circ.hxx>
#include <gp_Cone.hxx>
#include <gp_Cylinder.hxx>
#include <gp_Elips.hxx>
#include <gp_Pln.hxx>

#include <GeomAdaptor_Surface.hxx>

namespace flexion::rebuild {
namespace {

constexpr int DEGREE = 5;
constexpr int MOST_REFINEMENTS = 8;
constexpr std::size_t MOST_POINTS = 600;
constexpr int MOST_SEARCH_STEPS = 20;

bool is_closed(const std::vector<Vec>& points) { return distance(points.front(), points.back()) < tolerance::EXACT; }

// Three points far apart, in order.
std::array<Vec, 3> spread(const std::vector<Vec>& points) {
  const std::size_t last = points.size() - 1;
  const bool is_far = distance(points[0], points[last]) > distance(points[0], points[last / 3]);
  return {points[0], points[is_far ? last / 2 : last / 3], points[is_far ? last : 2 * last / 3]};
}

std::optional<Arc> line_through(const std::vector<Vec>& points, double allowed) {
  const Vec &start = points.front(), &end = points.back();
  const auto is_near = [&](const Vec& point) { return distance_to_segment(point, start, end) <= allowed; };
  if (is_closed(points) || !std::all_of(points.begin(), points.end(), is_near)) {
    return {};
  }
  return Arc{new Geom_Line(gp_Pnt(start), gp_Dir(end - start)), 0, distance(start, end)};
}

// `conic` turns the way that the points do.
template <typename Curve, typename Conic>
std::optional<Arc> arc_of(const Conic& conic, const std::vector<Vec>& points, double allowed) {
  const double first = nearest_period(ElCLib::Parameter(conic, gp_Pnt(points[0])), FULL_TURN / 2 - tolerance::FIT);
  double last = first;
  for (const Vec& point : points) {
    last = nearest_period(ElCLib::Parameter(conic, gp_Pnt(point)), last);
    if (distance(ElCLib::Value(last, conic).XYZ(), point) > allowed) {
      return {};
    }
  }
  if (last <= first || last > first + FULL_TURN + tolerance::PARALLEL) {
    return {};
  }
  return Arc{new Curve(conic), first, is_closed(points) ? first + FULL_TURN : last};
}

std::optional<Arc> circle_through(const std::vector<Vec>& points, double allowed) {
  const auto [start, middle, end] = spread(points);
  const Vec a = middle - start, b = end - start, normal = a.Crossed(b);
  const Vec to_centre =
      (normal.Crossed(a) * b.SquareModulus() + b.Crossed(normal) * a.SquareModulus()) / (2 * normal.SquareModulus());
  const gp_Ax2 frame(gp_Pnt(start + to_centre), gp_Dir(unit(normal)), gp_Dir(to_centre.Reversed()));
  return arc_of<Geom_Circle>(gp_Circ(frame, to_centre.Modulus()), points, allowed);
}

// An ellipse is a flat section of a cylinder or a cone. That gives it well even from a short arc.
std::optional<Arc> ellipse_through(const std::vector<Vec>& points, const Surface& surface, double allowed) {
  if (surface.kind() != SurfaceKind::Cylinder && surface.kind() != SurfaceKind::Cone) {
    return {};
  }
  const auto [start, middle, end] = spread(points);
  const gp_Pln plane(gp_Pnt(start), gp_Dir(unit((middle - start).Crossed(end - start))));
  const GeomAdaptor_Surface view(surface.geometry());
  IntAna_QuadQuadGeo section;
  if (surface.kind() == SurfaceKind::Cylinder) {
    section.Perform(plane, view.Cylinder(), tolerance::NO_TURN, tolerance::EXACT);
  } else {
    section.Perform(plane, view.Cone(), tolerance::NO_TURN, tolerance::EXACT);
  }
  if (!section.IsDone() || section.TypeInter() != IntAna_Ellipse) {
    return {};
  }
  gp_Elips ellipse = section.Ellipse(1);
  ellipse.SetPosition(gp_Ax2(ellipse.Location(), plane.Axis().Direction(), ellipse.XAxis().Direction()));
  return arc_of<Geom_Ellipse>(ellipse, points, allowed);
}

} // namespace

// The knots are the points' parameters, less those next to the ends ("not-a-knot").
Handle(Geom_BSplineCurve) interpolate(const std::vector<std::pair<double, Vec>>& points) {
  const int count = int(points.size()), spans = count - DEGREE;
  NCollection_Array1<gp_Pnt> poles(1, count);
  NCollection_Array1<double> parameters(1, count), knots(1, spans + 1), flat_knots(1, count + DEGREE + 1);
  NCollection_Array1<int> derivatives(1, count), multiplicities(1, spans + 1);
  for (int k = 0; k < count; ++k) {
    parameters(k + 1) = points[k].first, poles(k + 1) = points[k].second;
  }
  for (int k = 0; k <= spans; ++k) {
    knots(k + 1) = points[k == 0 ? 0 : k == spans ? count - 1 : k + DEGREE / 2].first;
    multiplicities(k + 1) = k == 0 || k == spans ? DEGREE + 1 : 1;
  }
  derivatives.Init(0);
  BSplCLib::KnotSequence(knots, multiplicities, flat_knots);
  int failure = 0;
  BSplCLib::Interpolate(DEGREE, flat_knots, parameters, derivatives, poles, failure);
  if (failure != 0) {
    throw Standard_ConstructionError("no spline passes through the points of an edge");
  }
  return new Geom_BSplineCurve(poles, knots, multiplicities, DEGREE);
}

std::optional<Arc> plain_arc(const std::vector<Vec>& points, const std::vector<const Surface*>& surfaces,
                             double allowed) {
  std::optional<Arc> arc = line_through(points, allowed);
  const auto [start, middle, end] = spread(points);
  if (arc || (middle - start).Crossed(end - start).Modulus() < tolerance::ZERO) {
    return arc;
  }
  arc = circle_through(points, allowed);
  for (const Surface* surface : surfaces) {
    arc = arc ? arc : ellipse_through(points, *surface, allowed);
  }
  return arc;
}

double parameter_on(const Geom_Curve& curve, const Vec& point, double near) {
  if (const auto* circle = dynamic_cast<const Geom_Circle*>(&curve)) {
    return nearest_period(ElCLib::Parameter(circle->Circ(), gp_Pnt(point)), near);
  }
  if (const auto* ellipse = dynamic_cast<const Geom_Ellipse*>(&curve)) {
    return nearest_period(ElCLib::Parameter(ellipse->Elips(), gp_Pnt(point)), near);
  }
  for (int count = 0; count < MOST_SEARCH_STEPS; ++count) {
    gp_Pnt at;
    gp_Vec along;
    curve.D1(near, at, along);
    const double step = gp_Vec(at, point).Dot(along) / std::max(along.SquareMagnitude(), tolerance::ZERO);
    near = std::clamp(near + step, curve.FirstParameter(), curve.LastParameter());
    if (std::abs(step) * along.Magnitude() < tolerance::EXACT) {
      break;
    }
  }
  return near;
}

Handle(Geom_BSplineCurve) fit_spline(std::vector<std::pair<double, Vec>> points, const Correction& correct) {
  for (int round = 0;; ++round) {
    const Handle(Geom_BSplineCurve) spline = interpolate(points);
    if (round == MOST_REFINEMENTS || points.size() > MOST_POINTS) {
      return spline;
    }
    std::vector<std::pair<double, Vec>> finer{points[0]};
    for (std::size_t k = 1; k < points.size(); ++k) {
      const double middle = (points[k - 1].first + points[k].first) / 2;
      if (const std::optional<Vec> point = correct(middle, spline->Value(middle).XYZ())) {
        finer.emplace_back(middle, *point);
      }
      finer.push_back(points[k]);
    }
    if (finer.size() == points.size()) {
      return spline;
    }
    points = std::move(finer);
  }
}

} // namespace flexion::rebuild
