// Following faces through each kind of edit.
#include "support.hpp"

#include <BRepAlgoAPI_Defeaturing.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepOffsetAPI_DraftAngle.hxx>

TEST_CASE("a pulled face keeps its constraints, measured again") {
  const auto [model, f] = slot();
  const flexion::Edit edit = flexion::pushPull(model.shape(), f[8], 2);
  for (const flexion::Update& update : {model.update(edit.shape, edit.history), model.update(edit.shape)}) {
    CHECK(ids(update.changes, Change::Kind::Revalue) == "C10");
    CHECK(*update.model.constraints().at(9).value == doctest::Approx(3));
    CHECK(update.model.analyze().state() == State::WellConstrained);
  }
}

TEST_CASE("a tilt turns a distance and a perpendicular into angles") {
  const auto [model, f] = cuboid();
  const flexion::Edit edit = flexion::tilt(model.shape(), f[2], edgeAt(model.shape(), 1, .5, 0), 10);
  for (const flexion::Update& update : {model.update(edit.shape, edit.history), model.update(edit.shape)}) {
    CHECK(ids(update.changes, Change::Kind::Replace) == "C2 C6");
    CHECK(*update.model.constraints().at(1).value == doctest::Approx(170));
    CHECK(*update.model.constraints().at(5).value == doctest::Approx(100));
  }
}

TEST_CASE("a fillet follows a tilted face") {
  const TopoDS_Shape block = box({0, 0, 0}, {10, 10, 10});
  BRepFilletAPI_MakeFillet fillet(block);
  fillet.Add(2, edgeAt(block, 10, 5, 10));
  Model model(fillet.Shape());
  const TopoDS_Face side = faceAt(model.shape(), 10, 5, 2), top = faceAt(model.shape(), 2, 5, 10);
  model.addFillet(fillet.Generated(edgeAt(block, 10, 5, 10)).First(), side, top, 2);
  model.addAngle(side, top, 90);
  const flexion::Edit edit = flexion::tilt(model.shape(), side, edgeAt(model.shape(), 10, 5, 0), 10);
  const flexion::Update update = model.update(edit.shape, edit.history);
  CHECK(ids(update.model.constraints()) == "C1 C2");
  CHECK(*update.model.constraints().at(0).value == doctest::Approx(2));
  CHECK(*update.model.constraints().at(1).value == doctest::Approx(100));
}

TEST_CASE("a tilt can cut a face in two") {
  const auto [model, f] = slot();
  const flexion::Edit edit = flexion::tilt(model.shape(), f[10], edgeAt(model.shape(), 7, 0, 0), -40);
  CHECK(edit.history->Modified(f[3]).Extent() == 2);
}

TEST_CASE("faces that merge share their constraints") {
  const auto [model, f] = slot();
  const flexion::Edit edit = flexion::pushPull(model.shape(), f[8], 5);
  const flexion::Update update = model.update(edit.shape, edit.history);
  CHECK(ids(update.changes, Change::Kind::Delete) == "C8 C9 C10");
  CHECK(ids(update.model.analyze().removable()) == "C3 C4");
}

TEST_CASE("the pieces of a split face stay together, and new faces are listed") {
  const auto [model, f] = cuboid();
  BRepAlgoAPI_Cut groove(model.shape(), box({.2, -1, .5}, {.5, 2, 2}));
  for (const flexion::Update& update : {model.update(groove), model.update(groove.Shape())}) {
    CHECK(update.newFaces.size() == 3);
    CHECK(update.model.constraints().back().type == Type::Coincident);
    CHECK(update.model.analyze().parts().at(0).faces().size() == 7);
  }
}

TEST_CASE("OpenCASCADE's own operations are followed") {
  const auto [model, f] = slot();
  BRepOffsetAPI_DraftAngle draft(model.shape());
  draft.Add(f[7], gp::DZ(), 0.1, gp_Pln({0, 0, 5}, gp::DZ()));
  draft.Build();
  CHECK(ids(model.update(draft).changes, Change::Kind::Replace) == "C8");

  BRepAlgoAPI_Defeaturing fill;
  fill.SetShape(model.shape());
  for (const int wall : {7, 8, 9}) {
    fill.AddFaceToRemove(f[wall]);
  }
  fill.Build();
  CHECK(ids(model.update(fill).changes, Change::Kind::Delete) == "C8 C9 C10");

  gp_Trsf scale;
  scale.SetScale(gp::Origin(), 2);
  BRepBuilderAPI_Transform doubled(model.shape(), scale);
  CHECK(ids(model.update(doubled).changes, Change::Kind::Revalue) == "C1 C2 C3 C4 C8 C9 C10");
}

TEST_CASE("an explicit map overrules the geometry") {
  const auto [model, f] = cuboid();
  const Study other = cuboid();
  flexion::FaceMap map;
  for (int face = 1; face <= 5; ++face) {
    map.emplace_back(f[face], other.f[face]);
  }
  const flexion::Update update = model.update(other.model.shape(), map);
  CHECK(ids(update.changes, Change::Kind::Delete) == "C3");
  CHECK(update.newFaces.at(0).IsEqual(other.f[6]));
}

TEST_CASE("a hole that may have become either of two is ambiguous") {
  const TopoDS_Shape plate = box({0, 0, 0}, {40, 20, 5});
  Model model(drilled(plate, {20, 10, -1}, 2));
  model.addDistance(faceAt(model.shape(), 18, 10, 2), faceAt(model.shape(), 0, 10, 2), 20);
  const flexion::Update update = model.update(drilled(drilled(plate, {10, 10, -1}, 2), {30, 10, -1}, 2));
  CHECK(update.ambiguous.size() == 1);
  CHECK(update.model.constraints().empty());
  CHECK(update.changes.at(0).reason.find("ambiguous") != std::string::npos);
}

TEST_CASE("plates that exchange thicknesses are not silently taken to have changed places") {
  const auto plates = [](double left, double right) {
    return compound({box({0, 0, 0}, {40, 20, left}), box({50, 0, 0}, {90, 20, right})});
  };
  const Model old(plates(5, 8));
  const auto warnings = old.update(plates(8, 5)).warnings;
  REQUIRE(warnings.size() == 2);
  CHECK(warnings[0].find("ambiguous") != std::string::npos);
  CHECK(old.update(plates(9, 4)).warnings.empty());
}

TEST_CASE("exact copies on top of each other keep their constraints") {
  const TopoDS_Shape both = compound({slot().model.shape(), slot().model.shape()});
  Model model(both);
  model.addConstraints(model.infer());
  const flexion::Update update = model.update(shuffled(both));
  CHECK(ids(update.model.constraints()) == ids(model.constraints()));
  CHECK(update.warnings.at(0).find("exact copies") != std::string::npos);
}

TEST_CASE("an edit that cannot be made throws") {
  const TopoDS_Shape shape = drilled(box({0, 0, 0}, {4, 4, 4}), {2, 2, -1}, 1);
  const TopoDS_Face top = faceAt(shape, .5, .5, 4);
  CHECK_REFUSED(flexion::pushPull(shape, faceAt(shape, 1, 2, 2), 1), "planar");
  CHECK_REFUSED(flexion::pushPull(shape, top, -4), "nothing");
  CHECK_REFUSED(flexion::pushPull(shape, top, INFINITY), "finite");
  CHECK_REFUSED(flexion::pushPull(shape, cuboid().f[1], 1), "shape");
  CHECK_REFUSED(flexion::tilt(shape, top, gp::OX(), 10), "plane");
  CHECK_REFUSED(flexion::tilt(shape, top, edgeAt(shape, 1, 2, 4), 10), "straight");
}
