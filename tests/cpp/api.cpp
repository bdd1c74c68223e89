// The C++ API as an editor uses it.
#include "progress.hpp"
#include "support.hpp"

#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepPrimAPI_MakeCone.hxx>

#include <functional>
#include <future>

TEST_CASE("constraints are added, changed and removed") {
  auto [model, f] = cuboid();
  const Report before = model.analyze();
  const flexion::Id extra = model.addDistance(f[3], f[1]);
  CHECK(extra == "C7");
  CHECK(model.analyze().groups().at(0).kind == flexion::Group::Kind::Dimension);
  CHECK(ids(model.analyze().removable()) == "C1 C7");

  model.setValue(extra, 1.25);
  const Report report = model.analyze();
  CHECK_FALSE(report.isConsistent());
  CHECK(report.groups().at(0).kind == flexion::Group::Kind::Conflict);
  CHECK(report.groups().at(0).miss == doctest::Approx(0.25));
  CHECK(report.violated().at(0).measured == doctest::Approx(1));
  CHECK(report.violated().at(0).constraint.on.at(0).shape().IsEqual(f[3]));

  model.remove(extra);
  CHECK(model.analyze().json() == before.json());
  CHECK_REFUSED(model.remove(extra), "C7");
}

TEST_CASE("the solved surfaces meet a value that the shape does not") {
  auto [model, f] = cuboid();
  model.setValue("C3", 1.5);
  const Report report = model.analyze();
  const auto solved = [&](const TopoDS_Face& face) {
    const auto isOwn = [&](const flexion::Surface& surface) { return surface.face.IsEqual(face); };
    return std::find_if(report.solved().begin(), report.solved().end(), isOwn)->axis;
  };
  CHECK(report.isConsistent());
  CHECK(gp_Pln(gp_Ax3(solved(f[5]).Location(), solved(f[5]).Direction())).Distance(solved(f[6]).Location()) ==
        doctest::Approx(1.5));
}

TEST_CASE("an editor's two questions") {
  auto [model, f] = slot();
  model.remove("C8");
  const Report report = model.analyze();
  CHECK(report.isRedundant(Type::Distance, {f[4], f[9]}));
  CHECK(ids(report.probe(Type::Distance, {f[4], f[9]}).group) == "C2 C9");
  CHECK_FALSE(report.isRedundant(Type::Distance, {f[4], f[7]}));
  CHECK(report.probe(Type::Distance, {f[4], f[7]}).equations == 3);
  CHECK_FALSE(report.probe(Type::Distance, {f[4], f[7]}, 6).holds);
  CHECK(report.isRigid({f[1], f[8], f[9]}));
  CHECK_FALSE(report.isRigid({f[4], f[7]}));
  CHECK(subshapes(report.parts().at(0).compound(), TopAbs_FACE).size() == 9);
}

TEST_CASE("edges, vertices, centres and round faces take constraints") {
  const TopoDS_Shape cone = BRepPrimAPI_MakeCone(10, 5, 5);
  BRepFilletAPI_MakeFillet fillet(cone);
  const TopoDS_Edge rim = edgeAt(cone, -5, 0, 5);
  fillet.Add(1, rim);
  Model model(fillet.Shape());
  const TopoDS_Face bottom = faceAt(model.shape(), 0, 0, 0), top = faceAt(model.shape(), 0, 0, 5);
  const TopoDS_Face side = faceAt(model.shape(), -9, 0, 1);
  model.addPerpendicular(bottom, side);
  model.addDistance(bottom, flexion::Operand::centerOf(side), 10);
  model.addDistance(top, bottom, 5);
  model.addRelations();
  CHECK(model.analyze().degreeOfFlexion() == 0);
  CHECK(model.analyze().violated().empty());
  model.setFreeSizes();
  model.addHalfAngle(side, 45);
  CHECK(model.analyze().degreeOfFlexion() == 2);
  model.addMinorRadius(fillet.Generated(rim).First(), 1);
  CHECK(model.analyze().degreeOfFlexion() == 1);

  auto [cube, f] = cuboid();
  cube.remove("C3");
  cube.addDistance(touching(cube.shape(), TopAbs_VERTEX, {0, 0, 0}), f[5], 1);
  cube.addParallel(f[5], f[6]);
  CHECK(cube.analyze().state() == State::WellConstrained);
}

TEST_CASE("a distance along a direction is one equation") {
  Model model(drilled(drilled(box({0, 0, 0}, {60, 50, 5}), {10, 10, -1}, 2), {50, 40, -1}, 2));
  const TopoDS_Shape shape = model.shape();
  model.addDistanceAlong(faceAt(shape, 8, 10, 2), faceAt(shape, 48, 40, 2), faceAt(shape, 0, 5, 2), 41);
  const flexion::Constraint held = model.constraints().at(0);
  const Report report = model.analyze();
  CHECK(held.type == Type::DistanceAlong);
  CHECK(report.probe(held.type, held.on).equations == 1);
  CHECK(report.violated().at(0).measured == doctest::Approx(40));
  CHECK(report.hasConverged());
}

TEST_CASE("every type of constraint has the library's name") {
  for (int type = 0; type <= int(Type::Fillet); ++type) {
    CHECK_REFUSED(cuboid().model.add(Type(type), {}), " takes ");
  }
  const TopoDS_Shape block = box({0, 0, 0}, {9, 9, 9});
  BRepFilletAPI_MakeFillet fillet(block);
  fillet.Add(2, edgeAt(block, 0, 0, 4));
  Model model(fillet.Shape());
  const TopoDS_Shape round = fillet.Generated(edgeAt(block, 0, 0, 4)).First();
  model.addFillet(round, faceAt(model.shape(), 0, 5, 5), faceAt(model.shape(), 5, 0, 5), 3);
  CHECK(model.constraints().at(0).type == Type::Fillet);
  CHECK(model.analyze().violated().at(0).measured == doctest::Approx(2));
}

TEST_CASE("a pitch between two holes is harmless, and a second location is not") {
  Model model(drilled(drilled(box({0, 0, 0}, {50, 20, 5}), {10, 10, -1}, 2), {40, 10, -1}, 2));
  const auto at = [&](double x, double y, double z) { return faceAt(model.shape(), x, y, z); };
  const TopoDS_Face left = at(0, 5, 2), front = at(5, 0, 2), first = at(8, 10, 2), second = at(38, 10, 2);
  model.addDistance(left, at(50, 5, 2));
  model.addDistance(front, at(5, 20, 2));
  model.addDistance(at(1, 1, 0), at(1, 1, 5));
  model.addDistance(left, first);
  model.addDistance(front, first);
  model.addDistance(front, second);
  model.addRelations();
  const Report loose = model.analyze();
  const std::vector<flexion::Feature> features = loose.features();
  const auto lacking =
      std::find_if(features.begin(), features.end(), [](const auto& own) { return own.missing.size(); });
  REQUIRE(lacking != features.end());
  CHECK((lacking->kind == "hole" && lacking->faces.back().IsSame(second) && lacking->conflicts.empty()));
  CHECK((loose.isRedundant(Type::Distance, {first, second}) && !loose.repeatsValue(Type::Distance, {first, second})));
  CHECK((loose.repeatsValue(Type::Distance, {left, first}) && !loose.isComplete()));

  model.addDistance(first, second);
  const Report pitched = model.analyze();
  CHECK((pitched.isComplete() && pitched.state() == State::OverConstrained && pitched.harmfulGroups().empty()));
  CHECK(pitched.harmlessGroups().size() == pitched.groups().size());

  model.addDistance(left, second);
  CHECK_FALSE(model.analyze().isComplete());
  const std::vector<flexion::Group> harmful = model.analyze().harmfulGroups();
  const auto repeatsValue = [](const flexion::Group& group) { return group.kind == flexion::Group::Kind::Dimension; };
  CHECK(std::count_if(harmful.begin(), harmful.end(), repeatsValue) == 1);
}

TEST_CASE("inferred constraints complete a model, and a repair spares what is locked") {
  Model model(drilled(slot().model.shape(), {2, 5, -1}, 1));
  model.addConstraints(model.infer());
  CHECK(model.analyze().state() == State::WellConstrained);

  auto [cube, f] = cuboid();
  cube.setLocked(cube.addDistance(f[1], f[3]));
  CHECK(ids(cube.repair().changes, Change::Kind::Delete) == "C1");
}

TEST_CASE("bad input throws, and leaves the model as it was") {
  CHECK_REFUSED(Model{TopoDS_Shape()}, "null");
  CHECK_REFUSED(Model::viaText(TopoDS_Shape()), "null");
  CHECK_REFUSED(Model{BRepBuilderAPI_MakeVertex(gp::Origin()).Shape()}, "no faces");
  CHECK_REFUSED(Model::fromFile("no such.step"), "no such.step");

  Study study = cuboid();
  Model& model = study.model;
  const std::vector<TopoDS_Face>& f = study.f;
  const std::string before = model.json();
  CHECK_REFUSED(model.addParallel(f[1], cuboid().f[3]), "model's shape");
  CHECK_REFUSED(model.addParallel(f[1], TopoDS_Face()), "null");
  CHECK_REFUSED(model.addParallel(f[1], f[1]), "itself");
  CHECK_REFUSED(model.addCoaxial(f[1], f[3]), "plane");
  CHECK_REFUSED(model.addDistance(f[1], f[3], NAN), "finite");
  CHECK_REFUSED(model.addConstraints("Par(F1, F2)\nPer(F1, F9)"), "line 2");
  CHECK_REFUSED(model.analyze().isRigid({f[1], cuboid().f[3]}), "model's shape");
  CHECK_REFUSED(model.update(TopoDS_Shape()), "null");
  CHECK_REFUSED(model.update(model.shape(), Handle(BRepTools_History)()), "null");
  CHECK(model.json() == before);
}

TEST_CASE("an object that holds nothing throws, and can be copied and assigned to") {
  Study study = cuboid();
  Model& model = study.model;
  const TopoDS_Face face = study.f[1];
  Report movedFrom = model.analyze();
  const Report report = std::move(movedFrom);
  for (const Report& empty : {Report(), movedFrom}) {
    for (const auto& ask : std::initializer_list<std::function<void()>>{
             [&] { empty.state(); }, [&] { empty.json(); }, [&] { empty.groups(); }, [&] { empty.removable(); },
             [&] { empty.parts(); }, [&] { empty.bridging(); }, [&] { empty.violated(); }, [&] { empty.motions(); },
             [&] { empty.solved(); }, [&] { empty.suggestions(); }, [&] { empty.isRigid({face}); },
             [&] { empty.probe(Type::Fixed, {face}); }, [&] { empty.isRedundant(Type::Fixed, {face}); }}) {
      CHECK_REFUSED(ask(), "null");
    }
  }
  CHECK_REFUSED(model.apply(flexion::Suggestion()), "not a suggestion");

  const Model taken = std::move(model);
  Model copy = model;
  for (const auto& ask : std::initializer_list<std::function<void()>>{
           [&] { copy.shape(); }, [&] { copy.analyze(); }, [&] { copy.nameOf(face); }, [&] { copy.named("F1"); },
           [&] { copy.addFixed(face); }, [&] { copy.ignore(face); }, [&] { copy.constraints(); },
           [&] { copy.fittingConstraints({face}); }, [&] { copy.repair(); }, [&] { copy.infer(); },
           [&] { copy.drive(); }, [&] { copy.update(taken.shape()); },
           [&] { copy.update(taken.shape(), BRepTools_History()); }}) {
    CHECK_REFUSED(ask(), "null");
  }
  copy = taken;
  movedFrom = copy.analyze();
  CHECK(movedFrom.json() == report.json());
}

TEST_CASE("progress is reported, and a break cancels") {
  const Model model = slot().model;
  const Handle(Indicator) indicator = new Indicator;
  model.analyze(indicator->Start());
  CHECK(indicator->furthest == doctest::Approx(1));

  indicator->breaks = true;
  CHECK_REFUSED(model.analyze(indicator->Start()), "cancelled");
  CHECK_REFUSED(model.repair(indicator->Start()), "cancelled");
  CHECK_REFUSED(model.infer(indicator->Start()), "cancelled");
  CHECK_REFUSED(model.update(model.shape(), indicator->Start()), "cancelled");
  CHECK_REFUSED(model.update(model.shape(), BRepTools_History(), indicator->Start()), "cancelled");
  Model bare(model.shape());
  CHECK_REFUSED(bare.addRelations(indicator->Start()), "cancelled");
  CHECK_REFUSED(bare.analyze().suggestions(5, indicator->Start()), "cancelled");
  CHECK(bare.constraints().empty());
  CHECK_REFUSED(Model::fromFile(File("slot.step", model.shape()).path, indicator->Start()), "cancelled");
  CHECK(model.analyze().state() == State::WellConstrained);
}

TEST_CASE("the host's shape is left as it was") {
  const Study study = slot();
  const TopoDS_Shape shape = drilled(study.model.shape(), {2, 5, -1}, 1);
  const std::string before = brepText(shape);
  Model model(shape);
  model.addRelations();
  CHECK(model.analyze().html().find("<canvas") != std::string::npos);
  model.update(flexion::pushPull(shape, faceAt(shape, 1, 1, 10), 2).shape);
  model.update(flexion::tilt(shape, faceAt(shape, 0, 5, 5), edgeAt(shape, 0, 5, 0), 5).shape);
  CHECK((brepText(shape) == before));
}

TEST_CASE("eight threads get equal reports") {
  const Study study = slot();
  const TopoDS_Shape shape = drilled(pushOut(study).shape, {2, 5, -1}, 1);
  const File file("threads.step", shape);
  const Report shared = study.model.analyze();
  const auto work = [&] {
    std::string reports = std::to_string(shared.parts().size()) + Model::fromFile(file.path).infer();
    for (int round = 0; round < 10; ++round) {
      Model model = study.model.update(shape).model;
      model.addRelations();
      reports += model.analyze().json();
    }
    return reports;
  };
  std::vector<std::future<std::string>> threads(8);
  std::generate(threads.begin(), threads.end(), [&] { return std::async(std::launch::async, work); });
  const std::string expected = work();
  for (std::future<std::string>& thread : threads) {
    CHECK(thread.get() == expected);
  }
}
