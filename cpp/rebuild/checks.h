// What is asked of a solid before it is returned.
#pragma once

#include "assemble.h"

#include "probe.h"
#include "watch.h"

namespace flexion::rebuild {

// The changed faces that OpenCASCADE's BRepCheck rejects, and did not reject before.
std::vector<FaceId> invalid_faces(Probe& after, Probe& before, const Assembled& assembled, Watch& watch);

// Whether every edge lies between two faces that run along it in opposite directions.
bool is_closed(const Body& body);

// Whether each shell of a closed body that does not cross itself has material behind it and none in front: its volume
// is then positive, and its voids are inside it.
bool faces_outward(Probe& probe);

// The faces in groups, joined across the edges that `joins` accepts.
std::vector<std::vector<FaceId>> connected_faces(const Body& body, const std::function<bool(EdgeId)>& joins);

// `Probe::windings_across` at a point inside one of the faces `group` of `body`, which need not be the probed body.
std::optional<std::array<int, 2>> windings_at(Probe& probe, const Body& body, const std::vector<FaceId>& group);

} // namespace flexion::rebuild
