// Lays edges on their faces: each use's curve in its surface's parameters, at the parameters of the curve in space.
#pragma once

#include "body.h"

namespace flexion::rebuild {

// A periodic surface has many copies of the curve. The one that starts or ends nearest to `old_ends` is taken.
// `old` is tried first, shifted in the parameters; pass it only if the edge has kept its curve's parameters.
Handle(Geom2d_Curve) pcurve_of(const Body& body, UseId use, const std::array<Uv, 2>& old_ends,
                               const Handle(Geom2d_Curve)& old, double allowed);

// Redraws a degenerate edge so that it joins the edges that `guide`, which has the same topology, joins by it.
void span_pole(Body& body, const Body& guide, EdgeId edge);

// The widest gap between an edge's curve and its place on any of its faces.
double gap_along(const Body& body, EdgeId edge);

// Marks an edge as changed, and gives it and its vertices the tolerances that they need.
void set_tolerances(Body& body, EdgeId edge);

} // namespace flexion::rebuild
