// Makes OpenCASCADE's shapes from a Body, sharing every vertex, edge, wire and face that has not changed.
#pragma once

#include "body.h"

namespace flexion::rebuild {

// By the body's ids. An edge that has collapsed is null, and its two vertices are one.
struct Assembled {
  TopoDS_Shape shape;
  std::vector<TopoDS_Vertex> vertices;
  std::vector<TopoDS_Edge> edges;
  std::vector<TopoDS_Face> faces;
};

Assembled assemble(const Body& body);

} // namespace flexion::rebuild
