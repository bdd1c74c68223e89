// Shapes other than one plain solid: assemblies, voids, loose faces, and plain surfaces stored as splines.
#include "judge.hpp"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>

using namespace judge;

namespace {

TopoDS_Shape plate(double radius) { return drilled(box({0, 0, 0}, {40, 20, 10}), {10, 10, -1}, radius); }

Model boring(const TopoDS_Shape& shape, const gp_Pnt& onHole, double radius) {
  const TopoDS_Face hole = faceAt(shape, onHole.X(), onHole.Y(), onHole.Z());
  Model model = holding(shape, {hole});
  model.addRadius(hole, radius);
  return model;
}

} // namespace

TEST_CASE("one instance of a part changes, and keeps its placement") {
  gp_Trsf placement;
  placement.SetRotation(gp_Ax1({100, 0, 0}, gp_Dir(1, 2, 5)), 2);
  const TopoDS_Shape part = plate(3), wire = BRepBuilderAPI_MakeEdge(gp_Pnt(0, 0, -9), gp_Pnt(9, 0, -9)).Edge();
  const TopoDS_Shape assembly = compound({part, wire, compound({part}).Moved(placement)});
  const Driven driven = expectKept(boring(assembly, gp_Pnt(10, 13, 5).Transformed(placement), 6),
                                   compound({part, plate(6).Moved(placement)}));
  const std::vector<TopoDS_Shape> olds = subshapes(assembly, TopAbs_SOLID),
                                  news = subshapes(driven.shape, TopAbs_SOLID);
  CHECK(news[0].IsSame(olds[0]));
  CHECK(news[1].Location() == olds[1].Location());
  CHECK(news[1].IsSame(driven.history->Modified(olds[1]).First()));
  CHECK(edgeAt(driven.shape, 5, 0, -9).IsSame(wire));
}

TEST_CASE("loose faces are sewn into a solid") {
  std::vector<TopoDS_Shape> faces;
  for (const TopoDS_Shape& face : subshapes(plate(3), TopAbs_FACE)) {
    faces.push_back(BRepBuilderAPI_Copy(face).Shape());
  }
  expectKept(boring(compound(faces), {10, 13, 5}, 6), plate(6));
}

TEST_CASE("a hole that is stored as a spline becomes a cylinder") {
  const TopoDS_Shape splines = BRepBuilderAPI_NurbsConvert(plate(3), true).Shape();
  CHECK(countOf(expect(boring(splines, {10, 13, 5}, 6), plate(6)).shape, GeomAbs_Cylinder) == 1);
}

TEST_CASE("a void may move and open, but not leave its solid") {
  const auto hollow = [](double from) {
    return cut(box({0, 0, 0}, {40, 20, 20}), box({from, 5, 5}, {from + 5, 15, 15}));
  };
  const TopoDS_Shape shape = hollow(10);
  const auto moving = [&](double from) {
    const TopoDS_Face near = faceAt(shape, 10, 10, 10), far = faceAt(shape, 15, 10, 10);
    Model model = holding(shape, {near, far});
    model.addDistance(faceAt(shape, 0, 10, 10), near, from);
    model.addDistance(near, far);
    return model;
  };
  expectKept(moving(20), hollow(20));
  CHECK(countOf(expect(moving(38), hollow(38)).shape, TopAbs_SHELL) == 1);
  CHECK_REFUSED(moving(60).drive(), "take a void out of it");
}

TEST_CASE("an edit at the rim of an open shell is refused") {
  const TopoDS_Shape closed = box({0, 0, 0}, {40, 20, 10});
  TopoDS_Shell open;
  BRep_Builder().MakeShell(open);
  for (const TopoDS_Shape& face : subshapes(closed, TopAbs_FACE)) {
    if (!face.IsSame(faceAt(closed, 5, 5, 10))) {
      BRep_Builder().Add(open, face);
    }
  }
  CHECK_REFUSED(shifting(open, faceAt(open, 40, 10, 5), faceAt(open, 0, 10, 5), 50).drive(), "not a closed solid");
}
