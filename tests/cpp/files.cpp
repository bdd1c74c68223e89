// CAD files: each format, whole and cut short, and the real parts that FLEXION_PARTS names.
#include "support.hpp"

#include <BRepBuilderAPI_Sewing.hxx>
#include <gp_Cylinder.hxx>

TEST_CASE("STEP, IGES in either unit, and BREP give the same answer") {
  Model model(drilled(slot().model.shape(), {2, 5, -1}, 1));
  model.addConstraints(model.infer());
  for (const auto& [name, unit] : {std::pair{"a.step", ""}, {"a.brep", ""}, {"a.igs", "MM"}, {"a.igs", "IN"}}) {
    INFO(std::string(name), " ", std::string(unit));
    const flexion::Update update = model.update(Model::fromFile(File(name, model.shape(), unit).path).shape());
    CHECK(ids(update.changes, Change::Kind::Revalue) == "");
    CHECK(update.model.analyze().state() == State::WellConstrained);
  }
}

TEST_CASE("a file that is cut short anywhere is refused") {
  const TopoDS_Shape shape = drilled(slot().model.shape(), {2, 5, -1}, 1);
  for (const std::string extension : {".step", ".igs", ".brep"}) {
    const std::string text = File("whole" + extension, shape).text();
    for (std::size_t part = 0; part < 30; ++part) {
      INFO(extension, " cut at ", part, "/30");
      CHECK_REFUSED(Model::fromFile(File("short" + extension, text.substr(0, text.size() * part / 30)).path),
                    "short" + extension);
    }
  }
}

TEST_CASE("the halves of an open tube are told apart beside exact copies") {
  std::vector<TopoDS_Shape> halves;
  for (const double x : {0.0, 0.0, 20.0}) {
    const gp_Cylinder tube(gp_Ax3({x, 0, 0}, gp::DZ()), 3);
    BRepBuilderAPI_Sewing sewing;
    for (const double start : {0.0, M_PI}) {
      sewing.Add(BRepBuilderAPI_MakeFace(tube, start, start + M_PI, 0, 2).Face());
    }
    sewing.Perform();
    const std::vector<TopoDS_Shape> sewn = subshapes(sewing.SewedShape(), TopAbs_FACE);
    halves.insert(halves.end(), sewn.begin(), sewn.end());
  }
  const Model model(compound(halves));
  std::swap(halves[4], halves[5]);
  const flexion::Update update = model.update(compound(halves));
  const auto isOwn = [](const auto& pair) { return pair.first.IsSame(pair.second); };
  CHECK(std::count_if(update.faces.begin(), update.faces.end(), isOwn) == 6);
}

TEST_CASE("shuffling a real part's faces changes only their numbers" * doctest::skip(!std::getenv("FLEXION_PARTS"))) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(std::getenv("FLEXION_PARTS"))) {
    if (entry.path().extension() != ".stp") {
      continue;
    }
    INFO(entry.path().filename().string());
    Model model = Model::fromFile(entry.path());
    model.addConstraints(model.infer());
    const flexion::Update update = model.update(shuffled(model.shape()));
    const auto isRenumbered = [](const Change& change) { return change.kind == Change::Kind::Renumber; };
    const auto other = std::find_if_not(update.changes.begin(), update.changes.end(), isRenumbered);
    CHECK((other == update.changes.end() ? "" : other->description + ": " + other->reason) == "");
    const auto isOwn = [](const auto& pair) { return pair.first.IsSame(pair.second); };
    CHECK(std::size_t(std::count_if(update.faces.begin(), update.faces.end(), isOwn)) ==
          subshapes(model.shape(), TopAbs_FACE).size());
    ++count;
  }
  CHECK(count > 0);
}
