// IGES files usually hold loose faces. They are sewn into solids first, so that each face has neighbours to follow it.
#pragma once

#include "lineage.h"

namespace flexion::rebuild {

struct Sewn {
  // What was not loose, and then the new solids and shells. Their faces are in the order of the loose ones.
  TopoDS_Shape shape;
  // From the loose faces, edges and vertices. Null if no two faces share an edge, and the shape is as it was.
  Handle(BRepTools_History) history;
};

// The faces that are in no shell.
ShapeMap loose_faces(const TopoDS_Shape& shape);

Sewn sewn(const TopoDS_Shape& shape);

} // namespace flexion::rebuild
