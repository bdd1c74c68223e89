// Points and vectors in space, and in a surface's parameters.
#pragma once

#include "tolerance.h"

#include <gp_Pnt.hxx>
#include <gp_Trsf.hxx>
#include <gp_Vec.hxx>
#include <gp_XY.hxx>
#include <gp_XYZ.hxx>

#include <algorithm>
#include <cmath>

namespace flexion::rebuild {

using Vec = gp_XYZ;
using Uv = gp_XY;

constexpr double FULL_TURN = 6.283185307179586;

inline double distance(const Vec& a, const Vec& b) { return (a - b).Modulus(); }

// The zero vector stays zero.
template <typename Vector> Vector unit(const Vector& vector) {
  return vector / std::max(vector.Modulus(), tolerance::ZERO);
}

template <typename Value> Value between(const Value& from, const Value& to, double share) {
  return from + (to - from) * share;
}

// The sine of the angle between two unit vectors.
inline double sine(const Vec& a, const Vec& b) { return a.Crossed(b).Modulus(); }

inline Vec moved(const Vec& point, const gp_Trsf& motion) { return gp_Pnt(point).Transformed(motion).XYZ(); }
inline Vec turned(const Vec& vector, const gp_Trsf& motion) { return gp_Vec(vector).Transformed(motion).XYZ(); }

// `value`, shifted by whole periods to lie nearest to `target`.
inline double nearest_period(double value, double target, double period = FULL_TURN) {
  return value + period * std::round((target - value) / period);
}

template <typename Vector> double distance_to_segment(const Vector& point, const Vector& from, const Vector& to) {
  const Vector along = to - from;
  const double share = (point - from).Dot(along) / std::max(along.SquareModulus(), tolerance::ZERO * tolerance::ZERO);
  return (point - between(from, to, std::clamp(share, 0.0, 1.0))).Modulus();
}

} // namespace flexion::rebuild
