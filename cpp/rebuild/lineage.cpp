#include "lineage.h"

#include <TopExp.hxx>

namespace flexion::rebuild {
namespace {

template <typename Shape> std::vector<Shapes> one_each(const std::vector<Shape>& shapes) {
  std::vector<Shapes> lists;
  for (const Shape& shape : shapes) {
    lists.push_back(shape.IsNull() ? Shapes() : Shapes{shape});
  }
  return lists;
}

} // namespace

Lineage::Lineage(const Assembled& assembled)
    : shape(assembled.shape), faces(one_each(assembled.faces)), edges(one_each(assembled.edges)),
      vertices(one_each(assembled.vertices)) {}

void Lineage::advance(const std::function<Shapes(const TopoDS_Shape&)>& images) {
  for (std::vector<Shapes>* lists : {&faces, &edges, &vertices}) {
    for (Shapes& list : *lists) {
      Shapes next;
      for (const TopoDS_Shape& old : list) {
        for (const TopoDS_Shape& image : images(old)) {
          if (std::none_of(next.begin(), next.end(), [&](const TopoDS_Shape& known) { return known.IsSame(image); })) {
            next.push_back(image);
          }
        }
      }
      list = std::move(next);
    }
  }
}

void Lineage::arrive_at(const TopoDS_Shape& result) {
  shape = result;
  ShapeMap present;
  TopExp::MapShapes(result, present);
  advance([&](const TopoDS_Shape& part) { return present.Contains(part) ? Shapes{part} : Shapes(); });
}

} // namespace flexion::rebuild
