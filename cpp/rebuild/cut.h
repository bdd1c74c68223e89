// Cuts a boundary that has folded through itself into pieces that meet only along their edges.
#pragma once

#include "lineage.h"
#include "probe.h"
#include "watch.h"

namespace flexion::rebuild {

// `invalid` faces have outlines that cross or run backwards. `clashing` ones meet other faces. The rest are known to be
// clear of each other, and are not tested. Afterwards `lineage.faces` holds each face's pieces.
void cut_where_crossing(Lineage& lineage, Probe& folded, const std::vector<FaceId>& invalid,
                        const std::vector<FaceId>& clashing, Watch& watch);

} // namespace flexion::rebuild
