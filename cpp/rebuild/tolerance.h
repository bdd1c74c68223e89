// Every tolerance of the rebuild. Lengths are in millimetres, and angles in radians.
#pragma once

namespace flexion::rebuild::tolerance {

// OpenCASCADE's own least tolerance. Points this close are one, and a surface that moves less has not moved.
constexpr double EXACT = 1e-7;
// How closely a new curve follows the surfaces that it lies on.
constexpr double FIT = 1e-6;
// Exporters round their numbers, so surfaces that are meant to touch or coincide miss by up to this.
constexpr double NOISE = 1e-4;
// Tangent surfaces fix their line of contact only to about the root of their noise, so an old vertex or edge is kept
// unless it is further off them than this. For a spline fillet, which is tangent only roughly, the bound is NOISE.
constexpr double TANGENT_NOISE = 1e-5;
// An edge or a face narrower than this is gone. It is ten times the fit, so that a fitted curve is not taken for one.
constexpr double COLLAPSED = 1e-5;
// No designer means a new face narrower than this, and other programs lose it on import.
constexpr double SLIVER = 1e-3;

// A spline fillet has one radius if that varies by less than this share. Exporters fit them to about a third of it.
constexpr double ONE_RADIUS = 5e-3;

// Faces that meet at less than this are tangent. Spline fillets are seldom better than a tenth of it.
constexpr double TANGENT = 1e-2;
// Directions this close are parallel, in spite of an exporter's rounding.
constexpr double PARALLEL = 1e-5;
// A turn of less than this moves nothing within ten metres by EXACT.
constexpr double NO_TURN = 1e-11;
// Three unit normals that span less volume than this do not tell the two sides of a corner apart.
constexpr double FLAT_CORNER = 1e-2;
// A vector or a determinant below this is zero, and cannot be divided by.
constexpr double ZERO = 1e-14;

} // namespace flexion::rebuild::tolerance
