// Solids for the tests and the benchmark, and ways to find their faces without knowing their numbers.
#pragma once

#include <flexion/pushpull.hpp>

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRep_Builder.hxx>

#include <random>

inline std::vector<TopoDS_Shape> subshapes(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
  flexion::detail::ShapeMap map;
  TopExp::MapShapes(shape, type, map);
  return {map.cbegin(), map.cend()};
}

inline TopoDS_Shape touching(const TopoDS_Shape& shape, TopAbs_ShapeEnum type, const gp_Pnt& point) {
  for (const TopoDS_Shape& candidate : subshapes(shape, type)) {
    if (BRepExtrema_DistShapeShape(candidate, BRepBuilderAPI_MakeVertex(point)).Value() < 1e-6) {
      return candidate;
    }
  }
  throw std::runtime_error("nothing touches the point");
}

inline TopoDS_Face faceAt(const TopoDS_Shape& shape, double x, double y, double z) {
  return TopoDS::Face(touching(shape, TopAbs_FACE, {x, y, z}));
}

inline TopoDS_Edge edgeAt(const TopoDS_Shape& shape, double x, double y, double z) {
  return TopoDS::Edge(touching(shape, TopAbs_EDGE, {x, y, z}));
}

inline TopoDS_Shape box(const gp_Pnt& from, const gp_Pnt& to) { return BRepPrimAPI_MakeBox(from, to).Shape(); }

inline TopoDS_Shape cut(const TopoDS_Shape& shape, const TopoDS_Shape& tool) {
  return BRepAlgoAPI_Cut(shape, tool).Shape();
}

inline TopoDS_Shape drilled(const TopoDS_Shape& shape, const gp_Pnt& bottom, double radius) {
  return cut(shape, BRepPrimAPI_MakeCylinder(gp_Ax2(bottom, gp::DZ()), radius, 1000).Shape());
}

inline TopoDS_Shape compound(const std::vector<TopoDS_Shape>& shapes) {
  TopoDS_Compound all;
  BRep_Builder().MakeCompound(all);
  for (const TopoDS_Shape& shape : shapes) {
    BRep_Builder().Add(all, shape);
  }
  return all;
}

// The same faces in another order.
inline TopoDS_Shape shuffled(const TopoDS_Shape& shape) {
  std::vector<TopoDS_Shape> faces = subshapes(shape, TopAbs_FACE);
  std::shuffle(faces.begin(), faces.end(), std::mt19937(1));
  return compound(faces);
}

// A model from the paper. `f[1]` is the paper's F1, whatever OpenCASCADE's order.
struct Study {
  flexion::Model model;
  std::vector<TopoDS_Face> f{TopoDS_Face()};

  Study(const TopoDS_Shape& shape, std::initializer_list<gp_Pnt> onFaces) : model(shape) {
    for (const gp_Pnt& point : onFaces) {
      f.push_back(faceAt(shape, point.X(), point.Y(), point.Z()));
    }
  }
};

inline Study cuboid() {
  Study study(box({0, 0, 0}, {1, 1, 1}),
              {{.5, 0, .5}, {1, .5, .5}, {.5, 1, .5}, {0, .5, .5}, {.5, .5, 1}, {.5, .5, 0}});
  auto& [model, f] = study;
  model.addDistance(f[1], f[3], 1);
  model.addDistance(f[2], f[4], 1);
  model.addDistance(f[5], f[6], 1);
  model.addPerpendicular(f[1], f[2]);
  model.addPerpendicular(f[1], f[5]);
  model.addPerpendicular(f[2], f[5]);
  return study;
}

inline Study slot() {
  Study study(cut(box({0, 0, 0}, {15, 10, 10}), box({5, 0, 5}, {10, 10, 10})), {{1, 0, 1},
                                                                                {15, 5, 5},
                                                                                {1, 10, 1},
                                                                                {0, 5, 5},
                                                                                {2, 5, 10},
                                                                                {12, 5, 10},
                                                                                {5, 5, 7},
                                                                                {7, 5, 5},
                                                                                {10, 5, 7},
                                                                                {7, 5, 0}});
  auto& [model, f] = study;
  model.addDistance(f[1], f[3], 10);
  model.addDistance(f[2], f[4], 15);
  model.addDistance(f[5], f[10], 10);
  model.addDistance(f[6], f[10], 10);
  model.addPerpendicular(f[1], f[2]);
  model.addPerpendicular(f[1], f[10]);
  model.addPerpendicular(f[2], f[10]);
  model.addDistance(f[7], f[9], 5);
  model.addDistance(f[2], f[9], 5);
  model.addDistance(f[5], f[8], 5);
  return study;
}

// A unit cube whose right face is skewed about the corner (1, 1, 1).
inline Study hexahedron() {
  const gp_Pln skewed({1, 1, 1}, gp_Dir(0.5, std::sqrt(0.5), 0.5));
  const TopoDS_Shape beyond = BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(skewed, -9, 9, -9, 9).Face(),
                                                    gp_Vec(skewed.Axis().Direction()) * 9);
  const double middle = 1.5 + std::sqrt(0.5);
  Study study(cut(box({0, 0, 0}, {5, 1, 1}), beyond),
              {{.5, 0, .5}, {middle, .5, .5}, {.5, 1, .5}, {0, .5, .5}, {.5, .5, 1}, {.5, .5, 0}});
  auto& [model, f] = study;
  model.addDistance(f[1], f[3], 1);
  model.addDistance(f[5], f[6], 1);
  model.addPerpendicular(f[1], f[5]);
  model.addPerpendicular(f[1], f[4]);
  model.addPerpendicular(f[4], f[5]);
  model.addAngle(f[2], f[4], 120);
  model.addAngle(f[2], f[5], 60);
  model.addLength(edgeAt(model.shape(), .5, 1, 1), 1);
  return study;
}

// The paper's edits: F9 goes out through F2, and the skewed face is turned square.
inline flexion::Edit pushOut(const Study& slot) { return flexion::pushPull(slot.model.shape(), slot.f[9], -5); }

inline flexion::Edit square(const Study& hexahedron) {
  const gp_Ax1 hinge({1, 1, 1}, gp_Dir(0.5, std::sqrt(0.5), 0.5).Crossed(gp::DX()));
  return flexion::tilt(hexahedron.model.shape(), hexahedron.f[2], hinge, 60);
}
