// Finds the faces that an edit has brought to touch or cross each other.
//
// Two faces meet either where an edge of one reaches the other, or in a closed loop inside both. Edges are followed
// with a Probe. A loop surrounds a point where one surface is deepest in the other, which is looked for from a grid.
// OpenCASCADE's own test intersects every pair of surfaces, which takes seconds where they are tangent.
#pragma once

#include "probe.h"
#include "watch.h"

namespace flexion::rebuild {

// Holds all that a face has gained or lost. For a plane that has not moved, that is what its changed edges have swept.
Bnd_Box gained_box(Probe& after, Probe* before, FaceId face);

// Looks at what is marked as changed in `after`. `before` has the same ids, or is null; faces that met as badly there
// are not reported, for some files come with such faults.
std::vector<FaceId> clashing_faces(Probe& after, Probe* before, Watch& watch);

} // namespace flexion::rebuild
