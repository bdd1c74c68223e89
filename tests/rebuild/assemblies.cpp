// Instances are rebuilt once and stay instances, and a component that only moves keeps its solid.
#include "dimensions.hpp"
#include "judge.hpp"

#include <cstdlib>

using namespace judge;

namespace {

TopLoc_Location shifted(double x, double z) {
  gp_Trsf shift;
  shift.SetTranslation(gp_Vec(x, 0, z));
  return shift;
}

// Two stacks on a base, which are instances of one subassembly: a block with a pin standing on it.
TopoDS_Shape stacks(double blockHeight) {
  const TopoDS_Shape block = box({0, 0, 0}, {20, 20, blockHeight}), pin = rod({10, 10, 0}, {0, 0, 1}, 3, 7);
  const TopoDS_Shape stack = compound({block, pin.Moved(shifted(0, blockHeight))});
  return compound({box({-9, -9, -5}, {90, 40, 0}), stack.Moved(shifted(5, 0)), stack.Moved(shifted(50, 0))});
}

std::vector<TopoDS_Shape> childrenOf(const TopoDS_Shape& shape) {
  std::vector<TopoDS_Shape> children;
  for (TopoDS_Iterator child(shape); child.More(); child.Next()) {
    children.push_back(child.Value());
  }
  return children;
}

} // namespace

TEST_CASE("a part changes in every instance, and what stands on it is only placed anew") {
  const TopoDS_Shape shape = stacks(10);
  Model model(shape);
  model.addConstraints(model.infer());
  const Driven driven = model.drive({{"Distance(" + model.nameOf(faceAt(shape, 6, 19, 10)) + ", F11)", 14}});
  checkHistory(shape, driven);
  CHECK(driven.keepsTopology);
  CHECK(volumeOf(driven.shape) == doctest::Approx(volumeOf(stacks(14))));
  const std::vector<TopoDS_Shape> olds = subshapes(shape, TopAbs_SOLID), news = subshapes(driven.shape, TopAbs_SOLID);
  CHECK(news[0].IsSame(olds[0]));
  CHECK((news[1].IsPartner(news[3]) && !news[1].IsPartner(olds[1])));
  CHECK((news[2].IsPartner(olds[2]) && news[4].IsPartner(olds[2])));
  CHECK_NOTHROW(faceAt(driven.shape, 60, 10, 21));
  CHECK(childrenOf(driven.shape)[1].IsPartner(childrenOf(driven.shape)[2]));
}

TEST_CASE("a thicker plate leaves every solid of AS1 valid" * doctest::skip(!std::getenv("FLEXION_PARTS"))) {
  for (const std::string name : {"occt_as1_assembly.stp", "proe_as1_assembly.stp"}) {
    CAPTURE(name);
    const Model model = Model::fromFile(std::filesystem::path(std::getenv("FLEXION_PARTS")) / name);
    const Driven driven = model.drive({{"plate_thickness", 22}});
    checkHistory(model.shape(), driven);
    CHECK(driven.model.analyze().violated().empty());
    const std::vector<TopoDS_Shape> olds = subshapes(model.shape(), TopAbs_SOLID),
                                    news = subshapes(driven.shape, TopAbs_SOLID);
    REQUIRE(news.size() == olds.size());
    int rebuilt = 0;
    for (std::size_t solid = 0; solid < news.size(); ++solid) {
      CHECK(BRepCheck_Analyzer(news[solid]).IsValid());
      if (!news[solid].IsPartner(olds[solid])) {
        ++rebuilt;
        CHECK(volumeOf(news[solid]) == doctest::Approx(1.1 * volumeOf(olds[solid])).epsilon(1e-4));
      }
    }
    CHECK(rebuilt == 1);
  }
}
