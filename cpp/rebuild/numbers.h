// From a rebuild's history to the numbers of the new faces, edges and vertices.
#pragma once

#include "index.h"
#include "rebuild.h"

namespace flexion::rebuild {

// Numbers the whole new shape, and fills in the result's successors.
void find_successors(const Index& index, Rebuilt& result);

// For a rebuild that has kept every number. It looks only at the new faces.
Patch patch_of(const Index& index, const BRepTools_History& history);

} // namespace flexion::rebuild
