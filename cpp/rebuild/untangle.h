// Changes the topology where the old one, put on the new surfaces, folds through itself.
//
// The folded boundary still winds round every point a whole number of times: once in the material, -1 times where a
// hole has broken out, twice where two bosses overlap. The solid is where it winds at least once. So the faces are cut
// where they cross, and a piece is kept if there is material on just one side of it. Every new face is a piece of an
// old one. The rule is that of Zhou and others, "Mesh Arrangements for Solid Geometry".
//
// It is refused where a designer would have to choose: if the part would fall apart, close a void, touch itself or keep
// a sliver, or if a face would have to be the underside of something as well as the top.
#pragma once

#include "change.h"
#include "lineage.h"
#include "probe.h"

namespace flexion::rebuild {

// `folded` probes `change.after`, of which `lineage` has the shapes.
void untangle(Lineage& lineage, const Change& change, Probe& folded, const std::vector<FaceId>& invalid,
              const std::vector<FaceId>& clashing, Watch& watch);

} // namespace flexion::rebuild
