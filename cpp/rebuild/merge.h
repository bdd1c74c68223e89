// Joins the faces that a change of topology has left side by side on one surface, as when a step levels out.
#pragma once

#include "change.h"
#include "lineage.h"

namespace flexion::rebuild {

// `result` is `lineage.shape`. Faces that were already divided so before the change stay divided.
void merge_level_faces(Lineage& lineage, const Change& change, const Body& result);

} // namespace flexion::rebuild
