// Rebuilds one solid or shell: the stages of change.h in order, then the checks, and a change of topology if needed.
#pragma once

#include "change.h"
#include "lineage.h"

namespace flexion::rebuild {

// In the body's own coordinates, so that it serves for every instance.
struct RebuiltBody {
  // The old body, with any vertex and edge that the rebuild has added.
  Body before;
  Lineage lineage;

  // Notes what has become of the sub-shapes of an instance that was at `from`, and is now at `to`.
  void record(BRepTools_History& history, const TopLoc_Location& from, const TopLoc_Location& to) const;
};

RebuiltBody rebuild_body(Body body, const BodyEdits& edits, bool is_preview, Watch& watch);

} // namespace flexion::rebuild
