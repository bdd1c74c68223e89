// Copies the records of an assembly's component to where it occurs again, which is faster than reading it anew.
#pragma once

#include "flexion/src/occt/bridge.rs.h"

#include <gp_Trsf.hxx>

namespace flexion::bridge {

template <typename Vector> Xyz xyz(const Vector& vector) { return {vector.X(), vector.Y(), vector.Z()}; }

// How far a topology has been written.
struct Extent {
  Extent(const Topology& topology, std::uint32_t body);
  std::uint32_t leaves, faces, uses, samples, edges, points, vertices, body;
};

// A run of records that refer only to each other.
struct Instance {
  Extent from, to;
  int location;

  // `motion` is rigid, and `body` the number of the body at hand.
  void repeat(Topology& topology, const gp_Trsf& motion, std::uint32_t body) const;
};

} // namespace flexion::bridge
