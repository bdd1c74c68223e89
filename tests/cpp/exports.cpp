// Solids in the roundabout forms that exporters give them.
#include "support.hpp"

#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <gp_Cone.hxx>

#include <iomanip>
#include <set>

namespace {

// The type and sizes of each surface, in no order.
std::multiset<std::string> surfaces(const Model& model) {
  std::multiset<std::string> found;
  const Report report = model.analyze();
  for (const flexion::Surface& surface : report.solved()) {
    std::ostringstream text;
    text << std::fixed << std::setprecision(4) << surface.type << ' ' << surface.radius << ' ' << surface.minorRadius
         << ' ' << surface.halfAngle;
    found.insert(text.str());
  }
  return found;
}

void checkInferredWithoutRigid(Model model) {
  const std::string text = model.infer();
  CHECK_MESSAGE(text.find("Rigid") == text.npos, text);
  model.addConstraints(text);
  CHECK(model.analyze().state() == State::WellConstrained);
}

int flexionWithRelations(Model model) {
  model.addRelations();
  return model.analyze().degreeOfFlexion();
}

// A pin with a fillet at one end, and a chamfer and a dimple at the other.
TopoDS_Shape pin() {
  const TopoDS_Shape rod = BRepPrimAPI_MakeCylinder(5, 20);
  BRepFilletAPI_MakeFillet fillet(rod);
  fillet.Add(1, edgeAt(rod, -5, 0, 0));
  BRepFilletAPI_MakeChamfer chamfer(fillet.Shape());
  chamfer.Add(1, edgeAt(fillet.Shape(), -5, 0, 20));
  return cut(chamfer.Shape(), BRepPrimAPI_MakeSphere(gp_Pnt(0, 0, 21), 2).Shape());
}

Model unsewn(const TopoDS_Shape& shape) { return Model::fromFile(File("unsewn.igs", shape, "MM", false).path); }

} // namespace

TEST_CASE("unsewn faces have the neighbours and corners that they had in the solid") {
  const Model skewed = unsewn(hexahedron().model.shape());
  REQUIRE(subshapes(skewed.shape(), TopAbs_EDGE).size() == 24);
  checkInferredWithoutRigid(skewed);
  CHECK(flexionWithRelations(unsewn(pin())) == flexionWithRelations(Model(pin())));
}

TEST_CASE("cones, tori and spheres that were written as surfaces of revolution are read as what they are") {
  CHECK(surfaces(unsewn(pin())) == surfaces(Model(pin())));
}

TEST_CASE("a circle that was written as a spline has a centre") {
  const TopoDS_Shape splines = BRepBuilderAPI_NurbsConvert(drilled(box({0, 0, 0}, {9, 9, 4}), {3, 5, -1}, 1)).Shape();
  Model model(splines);
  model.addDistance(faceAt(splines, 0, 4, 2), flexion::Operand::centerOf(edgeAt(splines, 2, 5, 4)), 3.0);
  CHECK(model.analyze().violated().empty());
}

TEST_CASE("a cone that is flat is a plane, facing the same way") {
  const gp_Cone flat(gp::XOY(), M_PI / 2 - 1e-7, 1);
  const TopoDS_Face face = BRepBuilderAPI_MakeFace(flat, 0, M_PI, 0, 5);
  for (const auto& [shape, up] : {std::pair{TopoDS_Shape(face), -1.0}, {face.Reversed(), 1.0}}) {
    const flexion::Surface surface = Model(shape).analyze().solved().at(0);
    CHECK(surface.type == "plane");
    CHECK(surface.axis.Direction().Z() == doctest::Approx(up));
  }
}

TEST_CASE("a round end is located without rigid, though its first choices overlap") {
  const auto end = [](double x) { return BRepPrimAPI_MakeCylinder(gp_Ax2({x, 0, 0}, gp::DZ()), 30, 20).Shape(); };
  ShapeUpgrade_UnifySameDomain link(
      BRepAlgoAPI_Fuse(BRepAlgoAPI_Fuse(box({0, -30, 0}, {180, 30, 20}), end(0)).Shape(), end(180)).Shape());
  link.Build();
  checkInferredWithoutRigid(Model(drilled(drilled(link.Shape(), {1, 2.5, -1}, 10), {181, 2.5, -1}, 10)));
}
