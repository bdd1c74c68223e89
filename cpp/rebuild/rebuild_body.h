// Rebuilds one solid or shell: the stages of change.h in order, then the checks, and a change of topology if needed.
#pragma once

#include "change.h"

namespace flexion::rebuild {

// `placed` may have a location, and `edits` are in the coordinates within it. `numbers` are those of its faces.
// What has become of its sub-shapes is added to `result`, and the new body is returned, in the same place.
TopoDS_Shape rebuild_body(const TopoDS_Shape& placed, const std::vector<int>& numbers, const BodyEdits& edits,
                          bool is_preview, Watch& watch, Rebuilt& result);

} // namespace flexion::rebuild
