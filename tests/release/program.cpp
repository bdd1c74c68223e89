// Uses all of the first release's C++ API. Run it in files/.

// A host's own headers may declare the classes, which an inline namespace would make ambiguous.
namespace flexion {
class Error;
class Model;
class Report;
struct Update;
} // namespace flexion

#include <flexion/flexion.hpp>
#include <flexion/pushpull.hpp>

#include <BRepBuilderAPI_Transform.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <Message_ProgressIndicator.hxx>
#include <TDocStd_Document.hxx>
#include <TopoDS.hxx>

#include <cmath>
#include <iostream>

using namespace flexion;

#define EXPECT(condition) ((condition) ? void() : throw std::logic_error("line " + std::to_string(__LINE__)))

// Structs are unpacked below, which compiles only while they have exactly the members that they had.
namespace {

class Break : public Message_ProgressIndicator {
  bool UserBreak() override { return true; }
  void Show(const Message_ProgressScope&, const bool) override {}
};

bool near(double a, double b) { return std::abs(a - b) < 1e-6; }
bool has(const std::string& text, const char* words) { return text.find(words) != text.npos; }

TopoDS_Face face(const Model& model, int number) {
  return TopoDS::Face(model.named("F" + std::to_string(number)).shape());
}

// The constraints of typed.gcs, one call each.
Model constrained(const TopoDS_Shape& shape) {
  Model model(shape);
  const auto f = [&](int number) { return face(model, number); };
  model.setFreeSizes();
  model.setTolerance(1e-4, 1e-5);
  model.addFixed(f(5));
  model.addConstraints("Fixed(F4)\nFixed(F1)");
  model.add(Type::Distance, {f(5), f(3)}, 10, "thickness");
  model.addParallel(f(1), f(7));
  model.addLength(model.named("E8"), 60);
  model.setLocked(model.addDistance(f(4), f(2), 50));
  model.addCoincident(f(2), f(8));
  model.add(Type::Distance, {f(4), f(10)}, 47, "depth");
  model.addDistance(f(1), f(6));
  model.addPerpendicular(f(9), f(4));
  model.addAngle(f(9), f(5), 90);
  model.addDistance(f(1), model.named("V9"), 40);
  model.addDistance(f(4), f(14), 40);
  model.addDistance(f(1), f(14), 10);
  model.addDiameter(f(14), 8);
  model.addSymmetric(f(14), f(12), f(6));
  model.addCoaxial(f(14), f(11));
  model.addHalfAngle(f(11), 45);
  model.addDistance(f(5), Operand::centerOf(f(11)), 4);
  model.remove(model.addRigid(f(13), f(5)));
  model.addRigid(f(13), {f(5), f(4), f(1)});
  model.addRadius(f(13), 8);
  model.addTangent(f(13), f(15));
  model.addMinorRadius(f(15), 2);
  model.addDistance(f(5), Operand::centerOf(f(15)), 18);
  model.addConcentric(f(17), f(15));
  model.addEqualRadius(f(17), f(14));
  model.ignore(f(16));
  return model;
}

void wellConstrained(const Model& model) {
  const Report report = model.analyze(Method::Dense);
  EXPECT(report.state() == State::WellConstrained && report.dof() == 47 && report.nominalDof() == 47);
  EXPECT(report.isConsistent() && !report.isSingular() && report.warnings().empty());
  EXPECT(!report.summary().empty() && !report.text().empty() && has(report.html(), "<canvas"));
  EXPECT(has(report.json(), "nominal_dof") && has(model.json(), "half_angle"));
  EXPECT(has(model.constraintText(), "depth. Distance(F4, F10) = 47"));

  const auto [id, type, on, value, isLocked, isInferred] = model.constraints().at(3);
  EXPECT(id == "thickness" && type == Type::Distance && value == Value(10) && !isLocked && !isInferred);
  EXPECT(model.nameOf(on.at(1)) == "F3" && !on.at(1).isCenter());
  EXPECT(model.fittingConstraints(on).at(0).type == Type::Parallel);
  const Probe probe = report.probe(Type::Distance, on, 10);
  const auto& [equations, repeated, group, holds] = probe;
  EXPECT(equations == 3 && repeated == 3 && group.at(0).id == id && holds && probe.isRedundant());
  EXPECT(report.isRedundant(Type::Parallel, on) && report.isRigid({face(model, 1), face(model, 17)}));

  const auto& [own, surface, axis, radius, minorRadius, halfAngle] = report.solved().at(14);
  EXPECT(own.IsSame(face(model, 15)) && surface == "torus" && near(axis.Location().Z(), 18));
  EXPECT(near(radius, 6) && near(minorRadius, 2) && halfAngle == 0);
}

void overConstrained(Model model) {
  const Id twice = model.addDistance(face(model, 3), face(model, 5));
  EXPECT(model.analyze().groups().at(0).kind == Group::Kind::Dimension && int(Group::Kind::Relation) == 0);
  model.setValue(twice, 11);
  const Report report = model.analyze(Method::Sparse);
  EXPECT(report.state() == State::OverConstrained && report.redundancy() == 3 && report.removable().size() == 2);
  const auto& [kind, constraints, miss, isSingular] = report.groups().at(0);
  EXPECT(kind == Group::Kind::Conflict && constraints.size() == 2 && near(miss, 1) && !isSingular);
  const auto& [constraint, stated, measured] = report.violated().at(0);
  EXPECT(constraint.id == twice && stated == 11 && near(measured, 10));
  model.remove("depth");
  EXPECT(model.analyze().state() == State::UnderAndOverConstrained);
}

void underConstrained(Model model) {
  model.remove("depth");
  const auto [repaired, changes] = model.repair();
  EXPECT(repaired.analyze().degreeOfFlexion() == 0 && changes.at(0).kind == Change::Kind::Add);

  const Id parallel = model.addParallel(face(model, 4), face(model, 10));
  const Report report = model.analyze();
  EXPECT(report.state() == State::UnderConstrained && report.degreeOfFlexion() == 1);
  const Part& loose = report.parts().at(1);
  EXPECT(loose.faces().at(0).IsSame(face(model, 10)) && loose.construction().empty());
  EXPECT(Part(loose.faces()).compound().NbChildren() == 1);
  const auto& [constraint, parts] = report.bridging().at(0);
  EXPECT(constraint.id == parallel && parts.size() == 2);
  const auto& [part, against, slides, turns, changesSize, description] = report.motions().at(0);
  EXPECT(part == 1 && against.value_or(0) == 0 && slides.at(0).IsParallel(gp::DY(), 1e-6) && turns.empty());
  EXPECT(!changesSize && has(description, "F10") && Motion::Turn({gp::OZ(), 2}).pitch == 2);

  const Suggestion best = report.suggestions(1).at(0);
  EXPECT(best.flexion == -1 && best.redundancy >= 0 && !report.suggestions().empty());
  EXPECT(!model.apply(best).empty() && model.analyze().degreeOfFlexion() == 0);
}

void edits(const Model& part) {
  const auto [carried, changes, faces, ambiguous, newFaces, warnings] =
      part.update(Model::fromFile("part-edited.brep").shape());
  EXPECT(faces.size() == 17 && ambiguous.empty() && newFaces.empty() && warnings.empty());
  const auto& [kind, before, after, description, reason] = changes.at(0);
  EXPECT(kind == Change::Kind::Revalue && near(*before->value, 47) && near(*after->value, 45));
  EXPECT(has(description, "depth") && !reason.empty());
  EXPECT(int(Change::Kind::Delete) == 1 && int(Change::Kind::Replace) == 2 && int(Change::Kind::Renumber) == 4);
  EXPECT(part.update(carried.shape(), FaceMap(faces)).model.constraintText() == carried.constraintText());

  BRepPrimAPI_MakeBox box(3, 2, 1);
  Model model = Model::viaText(box.Shape());
  model.addDistance(box.BottomFace(), box.TopFace(), 1);
  const auto [taller, history] = pushPull(box.Shape(), box.TopFace(), 4);
  EXPECT(near(*model.update(taller, history).model.constraints().at(0).value, 5));
  const Edit tilted = tilt(box.Shape(), box.TopFace(), gp_Ax1({0, 0, 1}, gp::DX()), 10);
  EXPECT(model.update(tilted.shape, *tilted.history).faces.size() == 6);
  const TopoDS_Edge edge = TopoDS::Edge(Model(box.TopFace()).named("E1").shape());
  EXPECT(!tilt(box.Shape(), box.TopFace(), edge, 10).shape.IsNull());
  gp_Trsf twice;
  twice.SetScale(gp::Origin(), 2);
  BRepBuilderAPI_Transform scale(box.Shape(), twice, true);
  const Update scaled = model.update(scale);
  EXPECT(near(*scaled.model.constraints().at(0).value, 2));
}

void filesAndErrors() {
  Model plate = Model::fromFile("plate.step", Message_ProgressRange());
  plate.setFreeSizes(true);
  const auto [id, description, constraints, reason] = plate.addPmi().at(0);
  EXPECT(id == "PMI1" && has(description, "60") && constraints.size() == 1 && reason.empty());
  plate.addRelations();
  EXPECT(plate.analyze().state() == State::WellConstrained);

  const Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  Model bare(plate.shape(), *document);
  bare.addConstraints(bare.infer());
  EXPECT(bare.addPmi().empty() && bare.analyze().degreeOfFlexion() == 0);

  const auto failure = [](auto work) {
    try {
      work();
    } catch (const Error& error) {
      return error;
    }
    return Error("nothing was thrown", FLEXION_OK);
  };
  const Handle(Break) indicator = new Break;
  EXPECT(failure([&] { bare.addConstraintFile("missing.gcs"); }).status() == FLEXION_IO);
  EXPECT(failure([&] { bare.analyze(indicator->Start()); }).isCancelled());
  EXPECT(failure([&] { bare.infer(indicator->Start()); }).isCancelled());
  EXPECT(failure([&] { bare.repair(indicator->Start()); }).isCancelled());
}

} // namespace

int main() try {
  const Model part = constrained(Model::fromFile("part.brep").shape());
  wellConstrained(part);
  overConstrained(part);
  underConstrained(part);
  edits(part);
  filesAndErrors();
  std::cout << "program done\n";
} catch (const std::exception& error) {
  std::cerr << "program.cpp failed: " << error.what() << '\n';
  return 1;
}
