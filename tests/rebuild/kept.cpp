// Edits that keep the topology.
#include "judge.hpp"

#include <BRepAlgoAPI_Common.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepPrimAPI_MakeWedge.hxx>
#include <GeomAPI_PointsToBSpline.hxx>
#include <Geom_BSplineCurve.hxx>
#include <NCollection_Array1.hxx>

using namespace judge;

namespace {

TopoDS_Shape rounded(double length, double radius) {
  const TopoDS_Shape block = box({0, 0, 0}, {length, 20, 10});
  return blended<BRepFilletAPI_MakeFillet>(block, subshapes(block, TopAbs_EDGE), radius);
}

// A block whose top rises by `degrees` from the height of 10 at x = 0.
TopoDS_Shape sloped(double degrees) {
  gp_Trsf turn;
  turn.SetRotation(gp_Ax1({0, 0, 10}, -gp::DY()), degrees * M_PI / 180);
  return cut(box({0, 0, 0}, {60, 40, 50}), BRepBuilderAPI_Transform(box({-99, -99, 10}, {99, 99, 99}), turn).Shape());
}

std::size_t edgesOfType(const TopoDS_Shape& shape, GeomAbs_CurveType type) {
  const std::vector<TopoDS_Shape> edges = subshapes(shape, TopAbs_EDGE);
  const auto isOfType = [&](const TopoDS_Shape& edge) {
    return BRepAdaptor_Curve(TopoDS::Edge(edge)).GetType() == type;
  };
  return std::count_if(edges.begin(), edges.end(), isOfType);
}

} // namespace

TEST_CASE("a hole moves and changes its size, and the faces that it does not touch are shared") {
  const TopoDS_Shape block = box({0, 0, 0}, {40, 20, 10}), plate = drilled(block, {10, 10, -1}, 3);
  const TopoDS_Face hole = faceAt(plate, 10, 13, 5), end = faceAt(plate, 0, 10, 5);
  Model model = shifting(plate, hole, end, 30);
  model.addDiameter(hole, 12);
  const Driven driven = expectKept(model, drilled(block, {30, 10, -1}, 6));
  CHECK(edgesOfType(driven.shape, GeomAbs_Circle) == 2);
  CHECK(faceAt(driven.shape, 0, 10, 5).IsSame(end));
}

TEST_CASE("fillets and rounded corners follow their faces, however far") {
  const TopoDS_Shape block = rounded(30, 2);
  for (const double length : {5.0, 31.0, 400.0}) {
    Model model(block);
    model.addDistance(faceAt(block, 0, 10, 5), faceAt(block, 30, 10, 5), length);
    expectKept(model, rounded(length, 2));
  }
}

TEST_CASE("fillets and rounded corners change their radius") {
  const TopoDS_Shape block = rounded(30, 2);
  Faces curved;
  for (const TopoDS_Shape& face : subshapes(block, TopAbs_FACE)) {
    if (countOf(face, GeomAbs_Plane) == 0) {
      curved.push_back(TopoDS::Face(face));
    }
  }
  Model model = holding(block, curved);
  for (const TopoDS_Face& face : curved) {
    model.addRadius(face, 4.5);
  }
  expectKept(model, rounded(30, 4.5));
}

TEST_CASE("a tilted face cuts a hole in an ellipse") {
  const TopoDS_Shape plate = drilled(sloped(0), {30, 20, -1}, 5);
  const TopoDS_Face top = faceAt(plate, 5, 5, 10);
  Model model = holding(plate, {top});
  model.addAngle(top, faceAt(plate, 0, 5, 5), 70);
  model.addPerpendicular(top, faceAt(plate, 5, 0, 5));
  model.addLength(edgeAt(plate, 0, 0, 5), 10);
  CHECK(edgesOfType(expectKept(model, drilled(sloped(20), {30, 20, -1}, 5)).shape, GeomAbs_Ellipse) == 1);
}

TEST_CASE("a cross hole's curved edges are traced anew") {
  const auto pin = [](double radius) {
    return cut(rod({}, gp::DZ(), 10, 40), rod({0, -20, 20}, gp::DY(), radius, 40));
  };
  const TopoDS_Shape shape = pin(3);
  for (const double radius : {0.5, 9.0}) {
    Model model = holding(shape, {faceAt(shape, 0, 0, 23)});
    model.addRadius(faceAt(shape, 0, 0, 23), radius);
    expectKept(model, pin(radius));
  }
}

TEST_CASE("the tip of a pyramid becomes a ridge when one side moves") {
  const TopoDS_Shape pyramid = BRepPrimAPI_MakeWedge(20, 15, 20, 10, 10, 10, 10).Shape();
  const TopoDS_Face side = faceAt(pyramid, 5, 7.5, 10);
  Model model = holding(pyramid, {side});
  model.addLength(edgeAt(pyramid, 10, 0, 0), 24);
  model.addLength(edgeAt(pyramid, 10, 0, 20), 24);
  model.addAngle(side, faceAt(pyramid, 10, 0, 10));
  const Driven driven = expectKept(model, BRepPrimAPI_MakeWedge(24, 15, 20, 10, 10, 14, 10).Shape());
  CHECK(countOf(driven.shape, TopAbs_VERTEX) == 6);
}

TEST_CASE("a spline wall is extended") {
  NCollection_Array1<gp_Pnt> points(1, 4);
  points(1) = {0, 20, -1}, points(2) = {10, 23, -1}, points(3) = {20, 22, -1}, points(4) = {40, 18, -1};
  const Handle(Geom_BSplineCurve) whole = GeomAPI_PointsToBSpline(points).Curve();
  const auto walled = [&](double share, double length) {
    const Handle(Geom_BSplineCurve) curve = Handle(Geom_BSplineCurve)::DownCast(whole->Copy());
    curve->Segment(0, share);
    BRepBuilderAPI_MakeWire wire(BRepBuilderAPI_MakeEdge(curve).Edge());
    const std::vector<gp_Pnt> rest{curve->EndPoint(), {curve->EndPoint().X(), 0, -1}, {0, 0, -1}, points(1)};
    for (std::size_t k = 1; k < rest.size(); ++k) {
      wire.Add(BRepBuilderAPI_MakeEdge(rest[k - 1], rest[k]).Edge());
    }
    const TopoDS_Shape prism =
        BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(wire.Wire()).Face(), gp_Vec(0, 0, 12)).Shape();
    return BRepAlgoAPI_Common(prism, box({-1, -1, 0}, {length, 99, 10})).Shape();
  };
  const TopoDS_Shape shape = walled(0.8, 30);
  expectKept(shifting(shape, faceAt(shape, 30, 5, 5), faceAt(shape, 0, 5, 5), 38), walled(1, 38));
}

TEST_CASE("a spline fillet is rolled anew when its faces move") {
  const auto bossed = [](double radius, double place) {
    const TopoDS_Shape shape = fused(sloped(12), rod({place, 20, 5}, gp::DZ(), radius, 30));
    const double height = 10 + place * std::tan(12 * M_PI / 180);
    return blended<BRepFilletAPI_MakeFillet>(shape, {edgeAt(shape, place, 20 + radius, height)}, 3);
  };
  const TopoDS_Shape shape = bossed(8, 30);
  REQUIRE(countOf(shape, GeomAbs_BSplineSurface) > 0);
  const TopoDS_Face boss = faceAt(shape, 30, 28, 30);
  Model model = shifting(shape, boss, faceAt(shape, 0, 5, 5), 36);
  model.addRadius(boss, 11);
  for (const flexion::Constraint& constraint : model.constraints()) {
    if (countOf(constraint.on[0].shape(), GeomAbs_BSplineSurface) > 0) {
      model.remove(constraint.id);
    }
  }
  expectKept(model, bossed(11, 36));
}

TEST_CASE("tilting one wall of a slot drafts it all round") {
  const TopoDS_Shape ends = fused(rod({10, 10, 4}, {0, 0, 1}, 3, 9), rod({30, 10, 4}, {0, 0, 1}, 3, 9));
  const TopoDS_Shape shape = cut(box({0, 0, 0}, {40, 20, 10}), fused(ends, box({10, 7, 4}, {30, 13, 13})));
  for (const double degrees : {3, -3}) {
    const TopoDS_Shape tilted = flexion::tilt(shape, faceAt(shape, 20, 7, 7), edgeAt(shape, 20, 7, 4), degrees).shape;
    const double top = 3 - 6 * std::tan(degrees * std::atan(1.0) / 45);
    const double slot = 6 * (20 * (3 + top) + 4 * std::atan(1.0) * (9 + 3 * top + top * top) / 3);
    CHECK(BRepAlgoAPI_Check(tilted).IsValid());
    CHECK(volumeOf(tilted) == doctest::Approx(8000 - slot).epsilon(1e-6));
    CHECK(countOf(tilted, GeomAbs_Cone) == countOf(shape, GeomAbs_Cylinder));
    CHECK_REFUSED(flexion::tilt(shape, faceAt(shape, 20, 7, 7), edgeAt(shape, 10, 7, 7), degrees), "cannot follow");
  }
}
