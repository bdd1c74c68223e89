// The paper's case studies on real solids, edit included.
#include "support.hpp"

#include <BRepBuilderAPI_Transform.hxx>

namespace {

// Follows the edit by its history, by geometry, or between two STEP files.
flexion::Update carried(const Study& study, const flexion::Edit& edit) {
  std::optional<flexion::Update> update;
  SUBCASE("with the history") { update = study.model.update(edit.shape, edit.history); }
  SUBCASE("by geometry") { update = study.model.update(shuffled(edit.shape)); }
  SUBCASE("from two STEP files") {
    const Model read = Model::fromFile(File("old.step", study.model.shape()).path);
    const Model old = study.model.update(read.shape()).model;
    REQUIRE(ids(old.constraints()) == ids(study.model.constraints()));
    update = old.update(Model::fromFile(File("new.step", edit.shape).path).shape());
  }
  return *update;
}

} // namespace

TEST_CASE("the cuboid is well-constrained by both methods") {
  for (const flexion::Method method : {flexion::Method::Sparse, flexion::Method::Dense}) {
    const Report report = cuboid().model.analyze(method);
    CHECK(report.state() == State::WellConstrained);
    CHECK(counts(report) == "dof 24/24, redundancy 0");
    REQUIRE(report.parts().size() == 1);
    CHECK(report.parts().front().faces().size() == 6);
  }
}

TEST_CASE("squaring the hexahedron makes C5, C6 and C7 repeat each other") {
  const Study study = hexahedron();
  CHECK(study.model.analyze().state() == State::WellConstrained);
  const flexion::Update update = carried(study, square(study));
  CHECK(ids(update.changes, Change::Kind::Replace) == "C6 C7");
  const std::vector<flexion::Constraint> constraints = update.model.constraints();
  REQUIRE(constraints.size() == 8);
  CHECK(constraints[5].type == Type::Parallel);
  CHECK(constraints[6].type == Type::Perpendicular);
  const Report report = update.model.analyze();
  CHECK(report.state() == State::OverConstrained);
  REQUIRE(report.groups().size() == 1);
  CHECK(ids(report.groups()[0].constraints) == "C5 C6 C7");
  CHECK(update.model.repair().changes.size() == 1);
}

TEST_CASE("pushing the slot's wall out leaves F7 loose") {
  const Study study = slot();
  CHECK(study.model.analyze().state() == State::WellConstrained);
  const flexion::Update update = carried(study, pushOut(study));
  CHECK(ids(update.changes, Change::Kind::Delete) == "C4 C8 C9");
  const Report report = update.model.analyze();
  CHECK(counts(report) == "dof 33/30, redundancy 0");
  CHECK(report.degreeOfFlexion() == 3);
  REQUIRE(report.parts().size() == 2);
  REQUIRE(report.parts()[1].faces().size() == 1);
  CHECK(report.parts()[1].faces()[0].IsEqual(faceAt(update.model.shape(), 5, 5, 7)));

  REQUIRE(report.motions().size() == 1);
  const flexion::Motion& motion = report.motions()[0];
  REQUIRE(motion.slides.size() == 1);
  CHECK(motion.slides[0].IsParallel(gp::DX(), 1e-9));
  CHECK(motion.turns.size() == 2);
  Model mended = update.model;
  mended.apply(report.suggestions().at(0));
  CHECK(mended.analyze().state() == State::WellConstrained);
}

TEST_CASE("a located, a reversed and a mirrored shape give the same counts") {
  gp_Trsf pose, mirror;
  pose.SetDisplacement(gp::XOY(), gp_Ax3({100, -20, 7}, gp_Dir(1, 2, 3)));
  mirror.SetMirror(gp_Ax2({1, 2, 3}, gp_Dir(3, 1, 2)));
  const Study skewed = hexahedron(), slotted = slot();
  for (const Model& plain : {skewed.model, skewed.model.update(square(skewed).shape).model,
                             slotted.model.update(pushOut(slotted).shape).model}) {
    const TopoDS_Shape& shape = plain.shape();
    for (const TopoDS_Shape& variant :
         {shape.Moved(pose), shape.Reversed(), BRepBuilderAPI_Transform(shape, mirror).Shape()}) {
      for (Model model : {Model(variant), Model::viaText(variant)}) {
        model.addConstraints(plain.constraintText());
        const Report report = model.analyze();
        CHECK(counts(report) == counts(plain.analyze()));
        CHECK(report.violated().empty());
      }
    }
  }
}
