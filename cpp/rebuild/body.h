// A solid's boundary as plain arrays. The rebuild changes a copy of these, and makes shapes only at the end.
#pragma once

#include "surface.h"

#include <Geom2d_Curve.hxx>
#include <Geom_Curve.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Vertex.hxx>
#include <TopoDS_Wire.hxx>

namespace flexion::rebuild {

// Places in a Body's arrays.
using VertexId = int;
using EdgeId = int;
using UseId = int;
using FaceId = int;

struct Vertex {
  // Null for a vertex or an edge that the rebuild has added.
  TopoDS_Vertex shape;
  Vec point;
  double tolerance = 0;
  // Once each, even an edge that is closed.
  std::vector<EdgeId> edges;
  bool is_changed = false;
};

struct Edge {
  TopoDS_Edge shape;
  // Null if the edge has no length.
  Handle(Geom_Curve) curve;
  double first = 0, last = 1;
  std::array<VertexId, 2> ends{};
  double tolerance = 0;
  std::vector<UseId> uses;
  // It stands for a pole or an apex, and has a length only in its face's parameters.
  bool is_degenerate = false;
  bool is_changed = false;

  // Places along an edge are given as a share of its range.
  double parameter(double share) const { return between(first, last, share); }
  bool is_closed() const { return ends[0] == ends[1]; }
  bool is_collapsed() const { return curve.IsNull() && !is_degenerate; }
};

// One side of an edge. Seen from outside the solid, its face is to the left of it.
struct Use {
  FaceId face = 0;
  EdgeId edge = 0;
  TopAbs_Orientation orientation = TopAbs_FORWARD;
  // Null on a plane, where the curve in space says it all.
  Handle(Geom2d_Curve) pcurve;

  bool is_reversed() const { return orientation == TopAbs_REVERSED; }
};

struct Wire {
  TopoDS_Wire shape;
  std::vector<UseId> uses;
};

struct Face {
  TopoDS_Face shape;
  // Among the faces of the whole shape.
  int number = 0;
  Surface surface;
  std::vector<Wire> wires;
  // Those of all its wires.
  std::vector<UseId> uses;
  bool has_new_surface = false;
};

struct Body {
  TopoDS_Shape shape;
  std::vector<Vertex> vertices;
  std::vector<Edge> edges;
  std::vector<Use> uses;
  std::vector<Face> faces;

  // `numbers` are those of the shape's faces, in TopExp::MapShapes order.
  Body(const TopoDS_Shape& shape, const std::vector<int>& numbers);

  Vec point(EdgeId edge, double share) const;
  // The unit tangent, from the edge's start to its end.
  Vec direction(EdgeId edge, double share) const;
  Uv uv(UseId use, double share) const;
  // The use on the other side of its edge; itself if the edge is free.
  UseId other_use(UseId use) const;
  const Surface& surface_of(UseId use) const { return faces[uses[use].face].surface; }
  // Enough even steps along an edge that it turns little, and hides no bump, within one.
  int steps_along(EdgeId edge) const;
  UvBox uv_box(FaceId face) const;

  // Whether `vertex` is a point of `face` at which one parameter means nothing.
  bool is_pole(VertexId vertex, FaceId face) const;
  bool is_changed(FaceId face) const;
  // Refuses an edge that does not lie between two faces, unless the body is a lone face.
  void require_closed_at(EdgeId edge) const;
  std::vector<FaceId> faces_at(VertexId vertex) const;
  std::vector<FaceId> faces_along(EdgeId edge) const;
  // The other faces that share an edge with it.
  std::vector<FaceId> neighbours(FaceId face) const;

  // Throws a Refusal that names `at_fault`.
  [[noreturn]] void refuse(const std::string& cause, std::vector<FaceId> at_fault) const;
};

template <typename Item> int count_of(const std::vector<Item>& items) { return int(items.size()); }

template <typename Item> bool contains(const std::vector<Item>& items, const Item& item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

template <typename Item> void add_once(std::vector<Item>& items, const Item& item) {
  if (!contains(items, item)) {
    items.push_back(item);
  }
}

} // namespace flexion::rebuild
