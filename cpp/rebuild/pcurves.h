// Lays edges on their faces: each use's curve in its surface's parameters, at the parameters of the curve in space.
#pragma once

#include "body.h"

namespace flexion::rebuild {

// A periodic surface has many copies of the curve. The one that starts or ends nearest to `old_ends` is taken.
// `old` is tried first, shifted in the parameters; pass it only if the edge has kept its curve's parameters.
Handle(Geom2d_Curve) pcurve_of(const Body& body, UseId use, const std::array<Uv, 2>& old_ends,
                               const Handle(Geom2d_Curve)& old, double allowed);

// At an even pace, from `from` at the parameter `first` to `to` at `last`.
Handle(Geom2d_Curve) straight_pcurve(const Uv& from, const Uv& to, double first, double last);

// Marks an edge as changed, and gives it and its vertices the tolerances that they need.
void set_tolerances(Body& body, EdgeId edge);

} // namespace flexion::rebuild
