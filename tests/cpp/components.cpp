// Components and joints, and the names that a host gives them.
#include "support.hpp"

#include <BRepPrimAPI_MakeCylinder.hxx>
#include <Quantity_Color.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <gp_Lin.hxx>

#include <cstdio>
#include <map>

namespace {

using flexion::Component;
using flexion::Joint;

TopLoc_Location at(double x, double y, double z) {
  gp_Trsf motion;
  motion.SetTranslation(gp_Vec(x, y, z));
  return motion;
}

// Two pins stand in a plate. A lever lies on the plate, and turns about the first.
struct Hinge {
  Handle(TDocStd_Document) document;
  TopoDS_Shape shape;

  Hinge() {
    // A document is freed only by the application that opened it.
    const __lsan::ScopedDisabler unchecked;
    document = new TDocStd_Document("BinXCAF");
    const Handle(XCAFDoc_ShapeTool) tool = XCAFDoc_DocumentTool::ShapeTool(document->Main());
    const auto named = [](const TDF_Label& label, const char* name) {
      TDataStd_Name::Set(label, TCollection_ExtendedString(name, true));
      return label;
    };
    const TopoDS_Shape plate = drilled(drilled(box({0, 0, 0}, {40, 20, 5}), {10, 10, -1}, 2), {30, 10, -1}, 2);
    const TopoDS_Shape lever = drilled(box({-4, -4, 0}, {4, 30, 3}), {0, 0, -1}, 2);
    const TDF_Label pin = named(tool->AddShape(BRepPrimAPI_MakeCylinder(2, 12).Shape(), false), "pin");
    const TDF_Label pins = named(tool->NewShape(), "pins"), whole = named(tool->NewShape(), "hinge");
    named(tool->AddComponent(pins, pin, at(0, 0, 0)), "pin <7>");
    named(tool->AddComponent(pins, pin, at(20, 0, 0)), "end stop");
    tool->AddComponent(whole, named(tool->AddShape(plate, false), "Träger"), at(0, 0, 0));
    tool->AddComponent(whole, named(tool->AddShape(lever, false), "lever"), at(10, 10, 5));
    tool->AddComponent(whole, pins, at(10, 10, -2));
    tool->UpdateAssemblies();
    const Quantity_Color colour(0.25, 0.5, 0.75, Quantity_TOC_sRGB);
    XCAFDoc_DocumentTool::ColorTool(document->Main())->SetColor(pin, colour, XCAFDoc_ColorSurf);
    shape = XCAFDoc_ShapeTool::GetShape(whole);
  }
};

std::string namesIn(const Model& model) {
  std::string names;
  for (const Component& component : model.analyze().components()) {
    for (const std::string& step : component.path) {
      names += step + "/";
    }
    names += component.name + " ";
  }
  return names;
}

} // namespace

TEST_CASE("an XCAF document names the components, and their contacts make joints") {
  const Hinge hinge;
  Model model(hinge.shape, *hinge.document);
  CHECK(namesIn(model) == "Träger:1 lever:1 pins:1/pin:1 pins:1/end stop ");
  model.addRelations();
  const Report report = model.analyze();

  const Component lever = report.components().at(1);
  CHECK(lever.faces.front().IsSame(subshapes(hinge.shape, TopAbs_FACE).at(8)));
  CHECK(subshapes(lever.compound(), TopAbs_FACE).size() == 7);
  CHECK(lever.description.rfind("lever:1 turns", 0) == 0);
  REQUIRE(lever.turns.size() == 1);
  CHECK(lever.slides.empty());
  CHECK(gp_Lin(lever.turns[0].axis).Distance(gp_Pnt(10, 10, 99)) < 1e-6);
  CHECK(report.parts().at(lever.rigidPart.value()).faces().size() == 7);

  std::map<std::string, Joint::Kind> kinds;
  for (const Joint& joint : report.joints()) {
    kinds[joint.components[0] + " " + joint.components[1]] = joint.kind;
    CHECK(joint.mates.size() == 1);
  }
  CHECK(kinds == decltype(kinds){{"Träger:1 lever:1", Joint::Kind::Planar},
                                 {"Träger:1 pin:1", Joint::Kind::Cylindrical},
                                 {"Träger:1 end stop", Joint::Kind::Cylindrical},
                                 {"lever:1 pin:1", Joint::Kind::Cylindrical}});

  const flexion::Dimensioning pin = report.dimensioning().at(2);
  CHECK(pin.components == std::vector<std::string>{"pin:1", "end stop"});
  CHECK((pin.part == "pin" && !pin.isComplete && pin.flexion == 1));
  CHECK(report.features().back().part == "pin");
}

TEST_CASE("a document's names and colours outlast a drive, and reach the STEP file") {
  const Hinge hinge;
  const Model model(hinge.shape, *hinge.document);
  const std::string faces =
      model.nameOf(faceAt(hinge.shape, 20, 2, 0)) + ", " + model.nameOf(faceAt(hinge.shape, 20, 2, 5));
  const flexion::Driven result = model.drive({{"Distance(" + faces + ")", 6}});
  const Model& driven = result.model;
  const File file("hinge.step", "");
  driven.write(file.path);
  CHECK(namesIn(driven) == namesIn(model));
  CHECK(namesIn(Model::fromFile(file.path)) == namesIn(model));
  const auto movesTheLever = [](const flexion::Movement& own) {
    return !own.components.empty() && own.components[0] == "lever:1";
  };
  CHECK(std::count_if(result.movements.begin(), result.movements.end(), movesTheLever) == 1);
  const std::string text = file.text();
  double red = 0, green = 0;
  REQUIRE(std::sscanf(text.substr(text.find("COLOUR_RGB")).c_str(), "COLOUR_RGB('',%lf,%lf", &red, &green) == 2);
  CHECK((red == doctest::Approx(0.25) && green == doctest::Approx(0.5)));
}

TEST_CASE("without a document each solid is a component, and one solid is none") {
  const Hinge hinge;
  CHECK(namesIn(Model(hinge.shape)) == "solid1:1 solid2:1 solid3:1 solid3:2 ");
  CHECK(namesIn(Model(subshapes(hinge.shape, TopAbs_SOLID).at(0), *hinge.document)) == "");
}

TEST_CASE("a component answers to its own name and to its number") {
  const Hinge hinge;
  for (const char* line : {"Rigid(end_stop)", "Rigid(Pin:2)"}) {
    Model model(hinge.shape, *hinge.document);
    model.addConstraints(line);
    const std::vector<Component> components = model.analyze().components();
    CHECK((components.at(3).rigidPart && !components.at(2).rigidPart));
  }
}

TEST_CASE("a host names the shapes in BREP text") {
  const std::string text = brepText(Hinge().shape);
  const auto firstName = [&](const char* structure) {
    using namespace flexion::detail;
    const auto model = make<flexion_model>(flexion_model_from_assembly, text.c_str(), structure);
    const auto report = make<flexion_report>(flexion_model_analyze, model.get(), FLEXION_SPARSE, nullptr);
    const Result components = ask(flexion_report_get, report.get(), "components");
    return components.items().at(0)["name"].text();
  };
  CHECK(firstName("{}") == "solid1:1");
  CHECK(firstName(R"({"children": [{"part": "plate"}, {"part": "lever"}, {}]})") == "plate:1");
  CHECK(firstName(R"({"children": [{"part": "plate", "name": "base"}, {"part": "lever"}, {}]})") == "base");
  CHECK(firstName(R"({"children": [{"part": "a", "name": "b"}, {"part": "c", "name": "B"}, {}]})") == "a:1");
  CHECK(firstName(R"({"children": [{"part": "a", "name": "c:1"}, {"part": "c"}, {}]})") == "a:1");
  CHECK_REFUSED(firstName(R"({"part": "hinge", "children": [{}]})"), "hinge holds 3 shapes, and 1 are listed");
  CHECK_REFUSED(firstName(R"({"color": [255, 0, 0, 1]})"), "outside 0 to 1");
  CHECK_REFUSED(firstName(R"({"colour": [1, 0, 0, 1]})"), "unknown field `colour`");
}
