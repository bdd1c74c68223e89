// Seeded random edits of drilled and pocketed blocks. FLEXION_EDITS sets how many.
#include "support.hpp"

#include <functional>
#include <numeric>
#include <set>

namespace {

class Dice {
public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  int roll(int least, int most) { return least + int(engine_() % unsigned(most - least + 1)); }
  double size(int least, int most) { return roll(least, most); }
  template <typename Item> Item pick(const std::vector<Item>& items) { return items[engine_() % items.size()]; }

private:
  std::mt19937 engine_;
};

// On a coarse grid, so that faces often end up flush with each other.
TopoDS_Shape block(Dice& dice) {
  TopoDS_Shape shape = box({0, 0, 0}, {60, 40, 20});
  for (int pocket = dice.roll(1, 2); pocket > 0; --pocket) {
    const gp_Pnt corner{5 * dice.size(0, 8), 5 * dice.size(0, 5), 5 * dice.size(1, 3)};
    shape = cut(shape, box(corner, {corner.X() + 5 * dice.size(2, 4), corner.Y() + 5 * dice.size(2, 4), 30}));
  }
  for (int hole = dice.roll(1, 3); hole > 0; --hole) {
    const gp_Pnt bottom{2.5 + 5 * dice.size(0, 11), 2.5 + 5 * dice.size(0, 7), 4 * dice.size(-1, 1) - 0.5};
    shape = drilled(shape, bottom, 0.5 * dice.size(2, 4));
  }
  return shape;
}

bool isPlanar(const TopoDS_Shape& face) { return BRepAdaptor_Surface(TopoDS::Face(face)).GetType() == GeomAbs_Plane; }

// Each face became one face, and none is new.
bool keepsTopology(const Model& old, const flexion::Update& update) {
  const std::size_t count = subshapes(old.shape(), TopAbs_FACE).size();
  std::set<std::string> sources, images;
  for (const auto& [face, image] : update.faces) {
    sources.insert(old.nameOf(face));
    images.insert(update.model.nameOf(image));
  }
  return update.newFaces.empty() && update.faces.size() == count && sources.size() == count && images.size() == count;
}

std::set<std::string> imagesOf(const TopoDS_Face& face, const flexion::Update& update) {
  std::set<std::string> names;
  for (const auto& [source, image] : update.faces) {
    if (source.IsSame(face)) {
      names.insert(update.model.nameOf(image));
    }
  }
  return names;
}

void checkAgreement(const Model& old, const flexion::Update& byHistory, const flexion::Update& byGeometry) {
  for (const TopoDS_Shape& face : subshapes(old.shape(), TopAbs_FACE)) {
    const auto isIt = [&](const TopoDS_Face& other) { return other.IsSame(face); };
    const auto truth = imagesOf(TopoDS::Face(face), byHistory), found = imagesOf(TopoDS::Face(face), byGeometry);
    const bool isAmbiguous = std::any_of(byGeometry.ambiguous.begin(), byGeometry.ambiguous.end(), isIt);
    CHECK_MESSAGE((found == truth || (isAmbiguous && found.empty())), old.nameOf(face), " became ",
                  truth.empty() ? "nothing" : *truth.begin(), " of ", truth.size(), ", not ",
                  found.empty() ? "nothing" : *found.begin(), " of ", found.size());
  }
}

} // namespace

TEST_CASE("constraints are carried across random edits") {
  const char* wanted = std::getenv("FLEXION_EDITS");
  const unsigned count = wanted ? std::stoul(wanted) : 60;
  std::vector<unsigned> seeds(count);
  std::iota(seeds.begin(), seeds.end(), 0);
  // Rare edits: a pocket that turns into a boss, and a wall that is pushed flush with a part of another.
  seeds.insert(seeds.end(), {167, 1117});
  unsigned made = 0, kept = 0, clear = 0;
  for (const unsigned seed : seeds) {
    Dice dice(seed);
    Model model(block(dice));
    model.addConstraints(model.infer());
    std::vector<TopoDS_Shape> planes = subshapes(model.shape(), TopAbs_FACE);
    planes.erase(std::remove_if(planes.begin(), planes.end(), std::not_fn(isPlanar)), planes.end());
    const TopoDS_Face face = TopoDS::Face(dice.pick(planes));
    const TopoDS_Edge edge = TopoDS::Edge(dice.pick(subshapes(face, TopAbs_EDGE)));
    const bool isTilt = dice.roll(0, 3) == 0;
    const double amount = dice.pick<double>({-10, -5, -3.3, -0.7, 0.7, 3.3, 5, 10});
    INFO("seed ", seed, ": ", model.nameOf(face), std::string(isTilt ? " tilted by " : " moved by "), amount);
    flexion::Edit edit;
    try {
      edit = isTilt ? flexion::tilt(model.shape(), face, edge, amount) : flexion::pushPull(model.shape(), face, amount);
    } catch (const flexion::Error&) {
      continue;
    }
    const flexion::Update byHistory = model.update(edit.shape, edit.history), byGeometry = model.update(edit.shape);
    const Report report = byHistory.model.analyze();
    CHECK(report.violated().empty());
    CHECK(byGeometry.model.analyze().violated().empty());
    checkAgreement(model, byHistory, byGeometry);
    // A tilt keeps the faces but not the relations between them, which is the paper's point.
    if (!isTilt && keepsTopology(model, byHistory)) {
      // A push can only undo a centring, which is one equation and has no value to measure again.
      const auto isDeleted = [](const Change& change) { return change.kind == Change::Kind::Delete; };
      const auto isCentring = [&](const Change& change) {
        return isDeleted(change) && change.before->type == Type::Centered;
      };
      const std::vector<Change>& changes = byHistory.changes;
      const auto undone = std::count_if(changes.begin(), changes.end(), isCentring);
      CHECK(std::count_if(changes.begin(), changes.end(), isDeleted) == undone);
      CHECK(report.degreeOfFlexion() == undone);
      CHECK(report.redundancy() <= model.analyze().redundancy());
      ++kept;
    }
    ++made;
    clear += byGeometry.ambiguous.empty();
  }
  CHECK(made >= count * 8 / 10);
  CHECK(kept >= count * 2 / 10);
  CHECK(clear >= made * 7 / 10);
}
