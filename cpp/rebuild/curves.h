// Curves through points: lines and conics where those fit, and otherwise splines.
#pragma once

#include "surface.h"

#include <Geom_BSplineCurve.hxx>
#include <Geom_Curve.hxx>

#include <optional>

namespace flexion::rebuild {

struct Arc {
  Handle(Geom_Curve) curve;
  double first = 0, last = 0;
};

// The line, circle or ellipse that runs through `points` in their order, within `allowed` of each.
// They lie on `surfaces`. A closed curve repeats its first point.
std::optional<Arc> plain_arc(const std::vector<Vec>& points, const std::vector<const Surface*>& surfaces,
                             double allowed);

// The parameter of the point of `curve` that is nearest to `point`, searched from `near`.
double parameter_on(const Geom_Curve& curve, const Vec& point, double near);

// The spline through at least six points, by parameter.
Handle(Geom_BSplineCurve) interpolate(const std::vector<std::pair<double, Vec>>& points);

// Given a parameter and the spline's point there, returns the true point, or nothing if the spline is close enough.
using Correction = std::function<std::optional<Vec>(double, const Vec&)>;

// Interpolates, adding points between the given ones until none needs correcting,
// or there are too many; the caller measures what was reached.
Handle(Geom_BSplineCurve) fit_spline(std::vector<std::pair<double, Vec>> points, const Correction& correct);

} // namespace flexion::rebuild
