// Edits that change the topology, and those that must be refused.
#include "judge.hpp"

using namespace judge;

namespace {

TopoDS_Shape block() { return box({0, 0, 0}, {40, 20, 10}); }

TopoDS_Shape pocketed(double depth, double right) { return cut(block(), box({5, 5, 10 - depth}, {right, 15, 99})); }

TopoDS_Shape twoHoles(double place) { return drilled(drilled(block(), {10, 10, -1}, 4), {place, 10, -1}, 3); }

Model movingHole(double place) {
  const TopoDS_Shape shape = twoHoles(25);
  return shifting(shape, faceAt(shape, 25, 13, 5), faceAt(shape, 0, 10, 5), place);
}

void expectChanged(const Model& model, const TopoDS_Shape& wanted) { CHECK_FALSE(expect(model, wanted).keepsTopology); }

} // namespace

TEST_CASE("a pocket breaks through") {
  const TopoDS_Shape shape = pocketed(4, 20);
  const TopoDS_Face floor = faceAt(shape, 10, 10, 6);
  for (const double depth : {10.0, 15.0}) {
    const Driven driven = expect(shifting(shape, floor, faceAt(shape, 1, 1, 10), depth), pocketed(depth, 20));
    CHECK(driven.history->IsRemoved(floor));
    CHECK(countOf(driven.shape, TopAbs_FACE) == 10);
  }
}

TEST_CASE("a pocket's wall leaves the part") {
  const TopoDS_Shape shape = pocketed(4, 20);
  for (const double right : {40.0, 55.0}) {
    expectChanged(shifting(shape, faceAt(shape, 20, 10, 8), faceAt(shape, 0, 10, 5), right), pocketed(4, right));
  }
}

TEST_CASE("a hole merges with another, opens to the side, and leaves the part") {
  for (const double place : {15.0, 10.5, 39.0, 50.0}) {
    expectChanged(movingHole(place), twoHoles(place));
  }
}

TEST_CASE("two bores that only graze each other are joined, though no edge of either meets the other") {
  const auto crossed = [](double place) {
    return cut(drilled(box({0, 0, 0}, {40, 40, 40}), {20, 20, -1}, 4), rod({-1, place, 17}, gp::DX(), 3, 50));
  };
  const TopoDS_Shape shape = crossed(10);
  const auto moving = [&](double place) {
    return shifting(shape, faceAt(shape, 5, 7, 17), faceAt(shape, 5, 0, 5), place);
  };
  expectKept(moving(12.99), crossed(12.99));
  expectChanged(moving(13.01), crossed(13.01));
}

TEST_CASE("a step levels out, and turns over") {
  const auto stepped = [](double height) {
    return fused(box({0, 0, 0}, {20, 20, 10}), box({20, 0, 0}, {40, 20, height}));
  };
  const TopoDS_Shape shape = stepped(5);
  for (const double height : {10.0, 14.0}) {
    const Driven driven =
        expect(shifting(shape, faceAt(shape, 30, 10, 5), faceAt(shape, 30, 10, 0), height), stepped(height));
    CHECK_FALSE(driven.keepsTopology);
    CHECK(countOf(driven.shape, TopAbs_FACE) == countOf(stepped(height), TopAbs_FACE));
  }
}

TEST_CASE("a chamfer shrinks to nothing") {
  const TopoDS_Shape sharp = block(), shape = blended<BRepFilletAPI_MakeChamfer>(sharp, {edgeAt(sharp, 40, 10, 10)}, 2);
  const TopoDS_Face chamfer = faceAt(shape, 39, 10, 9);
  // The sharp edge is at x + z = 50.
  for (const double sum : {50.0, 51.0}) {
    Model model = holding(shape, {chamfer});
    model.addAngle(chamfer, faceAt(shape, 10, 10, 10));
    model.addDistance(chamfer, edgeAt(shape, 0, 10, 0), sum / std::sqrt(2));
    CHECK(countOf(expect(model, sharp).shape, TopAbs_FACE) == 6);
  }
}

TEST_CASE("an edit is refused if the solid would touch itself, fall apart or be gone") {
  CHECK_REFUSED(movingHole(17).drive(), "would touch itself");

  const TopoDS_Shape shape = drilled(block(), {20, 10, -1}, 4);
  const TopoDS_Face hole = faceAt(shape, 20, 14, 5);
  for (const auto& [radius, words] :
       {std::pair(11.0, "would fall into 2 pieces"), std::pair(30.0, "nothing would be left")}) {
    Model model = holding(shape, {hole});
    model.addRadius(hole, radius);
    const std::string cause = refusal([&] { model.drive(); });
    CHECK_MESSAGE(cause.find(words) != cause.npos, cause);
  }
}

TEST_CASE("a hole is not left under a thicker part, nor a boss overhanging") {
  const TopoDS_Shape stepped = drilled(cut(block(), box({20, -1, 5}, {99, 99, 99})), {30, 10, -1}, 3);
  CHECK_REFUSED(shifting(stepped, faceAt(stepped, 30, 13, 2), faceAt(stepped, 0, 10, 5), 10).drive(), "would run off");

  const TopoDS_Shape bossed = fused(block(), rod({20, 10, 10}, gp::DZ(), 3, 5));
  CHECK_REFUSED(shifting(bossed, faceAt(bossed, 20, 13, 12), faceAt(bossed, 0, 10, 5), 39).drive(), "would run off");
}

TEST_CASE("a refusal names the faces that no longer meet") {
  const TopoDS_Shape notched = drilled(block(), {39, 10, -1}, 3);
  const TopoDS_Face notch = faceAt(notched, 36, 10, 5);
  try {
    shifting(notched, notch, faceAt(notched, 0, 10, 5), 20).drive();
    FAIL("it was not refused");
  } catch (const flexion::Refusal& refusal) {
    CHECK(std::string(refusal.what()).find("no longer meet") != std::string::npos);
    CHECK(std::any_of(refusal.faces().begin(), refusal.faces().end(),
                      [&](const TopoDS_Face& face) { return face.IsSame(notch); }));
  }
}

TEST_CASE("a preview skips the test of faces against each other") {
  CHECK(movingHole(15).preview().keepsTopology);
  CHECK(volumeOf(movingHole(30).preview().shape) == doctest::Approx(volumeOf(twoHoles(30))));
}
