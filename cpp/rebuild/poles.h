// The poles of spheres and the apexes of cones, which OpenCASCADE marks with edges of no length.
#pragma once

#include "change.h"

namespace flexion::rebuild {

// Turns each sphere so that its pole stays at the vertex that has it, as in a rounded corner.
// Only the vertices that `is_placed` accepts are looked at.
void aim_poles(Change& change, const std::function<bool(VertexId)>& is_placed);

// Redraws a degenerate edge so that it joins the edges that `guide`, which has the same topology, joins by it.
void span_pole(Body& body, const Body& guide, EdgeId edge);

} // namespace flexion::rebuild
