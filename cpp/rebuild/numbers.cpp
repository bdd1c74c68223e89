#include "numbers.h"

namespace flexion::rebuild {
namespace {

Successors successors(const ShapeMap& olds, const Rebuilt& result, TopAbs_ShapeEnum type) {
  const ShapeMap news = map_of(result.shape, type);
  Successors found(olds.Extent());
  for (int index = 1; index <= olds.Extent(); ++index) {
    for (const TopoDS_Shape& image : images_or_self(result.history->Modified(olds(index)), olds(index))) {
      if (const int number = news.FindIndex(image); number > 0) {
        found[index - 1].push_back(number - 1);
      }
    }
  }
  return found;
}

} // namespace

void find_successors(const Index& index, Rebuilt& result) {
  result.faces = successors(index.faces, result, TopAbs_FACE);
  result.edges = successors(index.edges(), result, TopAbs_EDGE);
  result.vertices = successors(index.vertices(), result, TopAbs_VERTEX);
  for (int face = 0; face < index.faces.Extent(); ++face) {
    result.is_topology_kept = result.is_topology_kept && result.faces[face] == std::vector{face};
  }
}

// A new face has its edges and vertices in the order of the old one, whose numbers are known.
Patch patch_of(const Index& index, const BRepTools_History& history) {
  Patch patch;
  Shapes olds, news;
  for (int face = 0; face < index.faces.Extent(); ++face) {
    if (const ShapeList& images = history.Modified(index.faces(face + 1)); !images.IsEmpty()) {
      patch.faces.push_back(face);
      olds.push_back(index.faces(face + 1));
      news.push_back(images.First());
    }
  }
  const auto numbers_in = [old = compound_of(olds)](const ShapeMap& all, TopAbs_ShapeEnum type) {
    const ShapeMap own = map_of(old, type);
    std::vector<int> numbers;
    for (int place = 1; place <= own.Extent(); ++place) {
      numbers.push_back(all.FindIndex(own(place)) - 1);
    }
    return numbers;
  };
  patch.shape = compound_of(news);
  patch.edges = numbers_in(index.edges(), TopAbs_EDGE);
  patch.vertices = numbers_in(index.vertices(), TopAbs_VERTEX);
  return patch;
}

} // namespace flexion::rebuild
