// Real parts, and edits that a parametric modeller made. These run only where their folders are named.
#include "dimensions.hpp"
#include "judge.hpp"

#include <cstdlib>

using namespace judge;

TEST_CASE("the edits in FLEXION_REBUILT give the modeller's solids" * doctest::skip(!std::getenv("FLEXION_REBUILT"))) {
  int tried = 0, refused = 0;
  // NAME-k.gcs drives NAME.stp to NAME-k.stp.
  for (std::filesystem::path path : filesIn(std::getenv("FLEXION_REBUILT"), ".gcs")) {
    const std::string edit = path.stem();
    CAPTURE(edit);
    Model model = Model::fromFile(path.parent_path() / (edit.substr(0, edit.rfind('-')) + ".stp"));
    model.addConstraintFile(path);
    const TopoDS_Shape wanted = Model::fromFile(path.replace_extension(".stp")).shape();
    ++tried;
    try {
      const TopoDS_Shape shape = model.drive().shape;
      CHECK(BRepCheck_Analyzer(shape).IsValid());
      CHECK(volumeOf(shape) == doctest::Approx(volumeOf(wanted)).epsilon(1e-4));
      CHECK(areaOf(shape) == doctest::Approx(areaOf(wanted)).epsilon(1e-4));
    } catch (const flexion::Refusal& refusal) {
      ++refused;
      MESSAGE(std::string(refusal.what()));
    }
  }
  REQUIRE(tried > 0);
  CHECK(refused <= 0.02 * tried);
}

TEST_CASE("the inferred dimensions of the parts in FLEXION_PARTS can be changed, and changed back" *
          doctest::skip(!std::getenv("FLEXION_PARTS"))) {
  int tried = 0, refused = 0;
  for (const std::filesystem::path& path : filesIn(std::getenv("FLEXION_PARTS"), ".stp")) {
    const std::optional<Model> part = inferredPart(path);
    if (!part) {
      continue;
    }
    const std::string name = path.stem();
    CAPTURE(name);
    const bool wasValid = BRepCheck_Analyzer(part->shape()).IsValid();
    std::vector<Dimension> dimensions = shuffledDimensions(*part, 1), driven;
    dimensions.resize(std::min<std::size_t>(dimensions.size(), 5));
    for (const Dimension& dimension : dimensions) {
      CAPTURE(dimension.name);
      ++tried;
      try {
        const Driven result = part->drive({dimension.at(dimension.value + dimension.step())});
        CHECK((!wasValid || BRepCheck_Analyzer(result.shape).IsValid()));
        CHECK(result.model.analyze().violated().empty());
        if (result.keepsTopology) {
          driven.push_back(dimension);
        }
      } catch (const flexion::Refusal& refusal) {
        ++refused;
        MESSAGE(std::string(refusal.what()));
      }
    }
    Model model = *part;
    for (std::size_t trip = 0; trip < 10 && !driven.empty(); ++trip) {
      const Dimension& dimension = driven[trip % driven.size()];
      CAPTURE(dimension.name);
      CHECK_NOTHROW(model = model.drive({dimension.at(dimension.value + dimension.step())})
                                .model.drive({dimension.at(dimension.value)})
                                .model);
    }
    CHECK(volumeOf(model.shape()) == doctest::Approx(volumeOf(part->shape())).epsilon(1e-5));
  }
  MESSAGE((tried - refused), " of ", tried, " edits gave a solid");
  REQUIRE(tried > 0);
  CHECK(refused <= 0.1 * tried);
}
