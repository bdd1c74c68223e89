// Four or more faces that met in a point seldom do so after an edit. Two of them then gain a short edge.
#pragma once

#include "change.h"

#include <optional>

namespace flexion::rebuild {

// Divides the vertex's edges between it and a new vertex, which is returned, and joins the two by a new edge.
// Both bodies change alike; in the old one the edge has no length. Nothing changes if no division gives two corners.
std::optional<VertexId> split_vertex(Change& change, VertexId vertex);

} // namespace flexion::rebuild
