// Typing a value and getting the solid, through the C++ API.
#include "progress.hpp"
#include "support.hpp"

#include <BRepCheck_Analyzer.hxx>

namespace {

using doctest::Approx;

double volumeOf(const TopoDS_Shape& shape) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shape, properties);
  return properties.Mass();
}

// The paper's slot, whose width and depth come from one parameter.
Study parametricSlot() {
  Study study = slot();
  study.model.addConstraints("width = 5");
  study.model.set({{"C8", "width"}, {"C10", "10 - width"}});
  return study;
}

// Writes 1234.5 as 1.234,5.
struct Continental : std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
  char do_thousands_sep() const override { return '.'; }
  std::string do_grouping() const override { return "\3"; }
};

} // namespace

TEST_CASE("a changed value gives the new solid, its model and its history") {
  auto [model, f] = slot();
  const std::string before = brepText(model.shape());
  model.setValue("C10", 7);
  const flexion::Driven driven = model.drive();
  CHECK(volumeOf(driven.shape) == Approx(1500 - 5 * 10 * 7));
  CHECK(BRepCheck_Analyzer(driven.shape).IsValid());
  CHECK((driven.keepsTopology && driven.warnings.empty() && driven.model.shape().IsEqual(driven.shape)));
  CHECK(driven.model.analyze().isComplete());
  CHECK((brepText(model.shape()) == before));

  CHECK(driven.history->Modified(f[8]).First().IsSame(faceAt(driven.shape, 7, 5, 3)));
  CHECK(driven.history->Modified(edgeAt(model.shape(), 5, 5, 5)).First().IsSame(edgeAt(driven.shape, 5, 5, 3)));
  CHECK((driven.history->Modified(f[10]).IsEmpty() && faceAt(driven.shape, 7, 5, 0).IsSame(f[10])));
  REQUIRE(driven.movements.size() == 1);
  CHECK(driven.movements[0].faces.at(0).IsSame(f[8]));
  CHECK(model.update(driven.shape, driven.history).model.analyze().isComplete());
}

TEST_CASE("a model that needs no change gives its own shape back") {
  const Model model = slot().model;
  const flexion::Driven driven = model.drive();
  CHECK((volumeOf(driven.shape) == Approx(1250) && driven.movements.empty()));
  CHECK_FALSE((driven.history->HasModified() || driven.history->HasRemoved()));
}

TEST_CASE("a parameter drives all that uses it") {
  const Model model = parametricSlot().model;
  const flexion::Parameter width = model.parameters().at(0);
  CHECK((width.name == "width" && width.value == 5 && width.usedBy == std::vector<flexion::Id>{"C8", "C10"}));
  CHECK((model.expressionOf("C10") == "10 - width" && model.expressionOf("C1").empty()));

  const flexion::Driven driven = model.drive({{"width", 4}});
  CHECK(volumeOf(driven.shape) == Approx(1500 - 4 * 10 * 6));
  CHECK((driven.model.parameters().at(0).value == 4 && model.parameters().at(0).value == 5));
  CHECK(volumeOf(driven.model.drive({{"width", "0.5 cm"}}).shape) == Approx(1250));
  CHECK(volumeOf(model.preview({{"width", 4}}).shape) == Approx(volumeOf(driven.shape)));
}

TEST_CASE("a number is set the same in any locale") {
  const std::locale usual = std::locale::global(std::locale(std::locale::classic(), new Continental));
  const flexion::Setting setting("C1", 1234.5);
  std::locale::global(usual);
  CHECK(setting.value() == "1234.5");
}

TEST_CASE("a shape with no constraints is driven by a dimension") {
  const Model model(drilled(box({0, 0, 0}, {30, 20, 10}), {10, 10, -1}, 2));
  const std::string hole = model.nameOf(faceAt(model.shape(), 8, 10, 5));
  const flexion::Driven driven = model.drive({{"Diameter(" + hole + ")", 6}});
  CHECK(volumeOf(driven.shape) == Approx(6000 - 90 * M_PI));
  CHECK(driven.model.analyze().isComplete());
}

TEST_CASE("the paper's edit by a value loses faces, and the constraints on them") {
  const auto [model, f] = slot();
  const flexion::Driven driven = model.drive({{"C8", 11}, {"C9", -1}});
  CHECK((volumeOf(driven.shape) == Approx(1000) && !driven.keepsTopology));
  CHECK(driven.history->IsRemoved(f[9]));
  CHECK(ids(driven.changes, Change::Kind::Delete) == "C4 C8 C9");
  CHECK(driven.model.analyze().degreeOfFlexion() == 3);
}

TEST_CASE("a shape that crosses as text is driven too") {
  const auto [direct, f] = slot();
  Model model = Model::viaText(direct.shape());
  model.addConstraints(direct.constraintText());
  const flexion::Driven driven = model.drive({{"C10", 7}});
  CHECK(driven.history->Modified(f[8]).First().IsSame(faceAt(driven.shape, 7, 5, 3)));
  CHECK(volumeOf(driven.model.drive({{"C10", 2}}).shape) == Approx(1400));
}

TEST_CASE("a refusal has its own type, and names what is at fault") {
  const auto refusalOf = [](const Model& model) {
    try {
      model.drive();
    } catch (const flexion::Refusal& refusal) {
      return refusal;
    }
    return flexion::Refusal("nothing was thrown", {}, {});
  };
  auto [model, f] = cuboid();
  const flexion::Id again = model.addDistance(f[1], f[3], 2);
  const flexion::Refusal conflict = refusalOf(model);
  CHECK((conflict.status() == FLEXION_REFUSED && conflict.constraints() == std::vector<flexion::Id>{"C1", again}));

  model.remove(again);
  model.setValue("C1", -1);
  const flexion::Refusal insideOut = refusalOf(model);
  REQUIRE_MESSAGE(!insideOut.faces().empty(), insideOut.what());
  CHECK(std::string(insideOut.what()).find(model.nameOf(insideOut.faces().front())) != std::string::npos);
}

TEST_CASE("a bad setting is bad input, and changes nothing") {
  Model model = parametricSlot().model;
  const std::string before = model.constraintText();
  CHECK_REFUSED(model.set({{"width", 4}, {"widht", 3}}), "widht");
  CHECK_REFUSED(model.set("width", "width + 1"), "width");
  CHECK_REFUSED(model.set("width", NAN), "nan");
  CHECK_REFUSED(model.set("width", std::string("4\0005", 3)), "zero byte");
  CHECK_REFUSED(model.drive({{"Distance(F1, F99)", 3}}), "F99");
  CHECK_REFUSED(model.expressionOf("C99"), "C99");
  CHECK(model.constraintText() == before);
}

TEST_CASE("a drive can be cancelled") {
  const Handle(Indicator) indicator = new Indicator;
  indicator->breaks = true;
  CHECK_REFUSED(slot().model.drive({{"C10", 7}}, indicator->Start()), "cancelled");
  CHECK_REFUSED(slot().model.preview({{"C10", 7}}, indicator->Start()), "cancelled");
}

TEST_CASE("the new solid is written in each format, whole or not at all") {
  const Model model = slot().model.drive({{"C10", 7}}).model;
  for (const char* name : {"driven.step", "driven.brep", "driven.igs"}) {
    const File file(name, std::string("as it was"));
    const Handle(Indicator) indicator = new Indicator;
    indicator->breaks = true;
    CHECK_REFUSED(model.write(file.path, indicator->Start()), "cancelled");
    CHECK(file.text() == "as it was");
    {
      // OpenCASCADE's writers leak.
      const __lsan::ScopedDisabler unchecked;
      model.write(file.path);
    }
    CHECK(volumeOf(Model::fromFile(file.path).shape()) == Approx(1150));
  }
  CHECK_REFUSED(model.write("driven.stl"), "driven.stl");
  CHECK_REFUSED(model.write("/no/such/folder/driven.brep"), "/no/such/folder");
}
