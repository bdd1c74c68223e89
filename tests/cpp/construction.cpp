// Edges and vertices that belong to no face, as exporters leave them beside a solid.
#include "support.hpp"

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <gp_Circ.hxx>

namespace {

// A drilled block with the hole's centre line, a circle drawn on its top and a lone point.
struct Drawn {
  TopoDS_Shape solid = drilled(box({0, 0, 0}, {40, 30, 10}), {10, 15, -1}, 2);
  TopoDS_Edge line = BRepBuilderAPI_MakeEdge(gp_Pnt(10, 15, -5), gp_Pnt(10, 15, 15));
  TopoDS_Edge circle = BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2({30, 15, 10}, gp::DZ()), 4));
  TopoDS_Vertex point = BRepBuilderAPI_MakeVertex(gp_Pnt(50, 0, 0));
  TopoDS_Face left = faceAt(solid, 0, 5, 5), right = faceAt(solid, 40, 5, 5), hole = faceAt(solid, 8, 15, 5);
  Model model{compound({solid, line, circle, point})};
};

} // namespace

TEST_CASE_FIXTURE(Drawn, "construction geometry counts only while a constraint is on it") {
  model.addConstraints(model.infer());
  const std::string before = model.analyze().json();
  CHECK(model.analyze().state() == State::WellConstrained);
  CHECK_FALSE(model.analyze().isRedundant(Type::Distance, {left, line}));
  CHECK(model.analyze().probe(Type::Coaxial, {hole, line}).equations == 4);

  const flexion::Id placed = model.addDistance(left, point, 50.0);
  const Report report = model.analyze();
  CHECK(report.degreeOfFlexion() == 2);
  CHECK(report.parts().back().faces().empty());
  CHECK(report.parts().back().construction().at(0).IsSame(point));
  CHECK(report.solved().size() == 7);
  CHECK(model.repair().model.analyze().state() == State::WellConstrained);

  model.remove(placed);
  CHECK(model.analyze().json() == before);
  CHECK(model.constraintText().find("Ignore") == std::string::npos);
}

TEST_CASE_FIXTURE(Drawn, "a dimension through a centre line is found to repeat another") {
  model.addDistance(left, right, 40.0);
  model.addDistance(left, hole, 10.0);
  model.addCoaxial(hole, line);
  model.addDistance(right, line, 30.0);
  CHECK(ids(model.analyze().groups().at(0).constraints) == "C1 C2 C3 C4");
  CHECK(model.analyze().groups().at(0).kind == flexion::Group::Kind::Dimension);
  CHECK(Model::fromFile(File("drawn.brep", model.shape()).path).analyze().parts().size() ==
        Model(solid).analyze().parts().size());
}

TEST_CASE_FIXTURE(Drawn, "relations tie construction geometry to the faces that it is drawn on") {
  model.addConstraints(model.infer());
  model.addDistance(left, line, 10.0);
  model.addDistance(left, flexion::Operand::centerOf(circle), 30.0);
  model.addDiameter(circle, 8.0);
  model.addRelations();
  // Coaxial would repeat the line's distance, so it yields; the circle lacks one dimension.
  CHECK(ids(model.analyze().removable()) == "");
  CHECK(model.analyze().degreeOfFlexion() == 2);
  CHECK(model.analyze().violated().empty());
}

TEST_CASE_FIXTURE(Drawn, "an edit keeps the constraints on construction geometry that stays") {
  model.addDistance(right, line, 30.0);
  model.addDistance(left, point, 50.0);
  const TopoDS_Shape longer = drilled(box({0, 0, 0}, {45, 30, 10}), {10, 15, -1}, 2);
  const flexion::Update update = model.update(compound({circle, line, longer}));
  CHECK(ids(update.changes, Change::Kind::Delete) == "C2");
  const flexion::Constraint kept = update.model.constraints().at(0);
  CHECK(kept.on.at(1).shape().IsSame(line));
  CHECK(*kept.value == doctest::Approx(35));
  CHECK(update.newFaces.empty());
}

TEST_CASE_FIXTURE(Drawn, "what construction geometry cannot do is refused with the reason") {
  CHECK_REFUSED(model.addLength(line), "a line");
  CHECK_REFUSED(model.addDistance(left, subshapes(line, TopAbs_VERTEX).at(0)), "end of an edge that is on no face");
  CHECK_REFUSED(model.addConstraints("Ignore(" + model.nameOf(line) + ")"), "only while a constraint is on it");
}
