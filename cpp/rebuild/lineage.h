// What has become of each face, edge and vertex of a body, followed from one operation to the next.
#pragma once

#include "assemble.h"
#include "shapes.h"

namespace flexion::rebuild {

// By the body's ids.
struct Lineage {
  TopoDS_Shape shape;
  std::vector<Shapes> faces, edges, vertices;
  bool is_topology_kept = true;
  // Whether each face, edge and vertex has become just one, in the same place in its parent.
  bool keeps_order = true;

  explicit Lineage(const Assembled& assembled);

  // Replaces each shape by what `images` gives for it.
  void advance(const std::function<Shapes(const TopoDS_Shape&)>& images);
  // Takes `result` as the shape, and forgets what is not in it.
  void arrive_at(const TopoDS_Shape& result);
};

} // namespace flexion::rebuild
