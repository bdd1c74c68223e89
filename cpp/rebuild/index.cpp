#include "index.h"

#include "sew.h"

#include <TopoDS_Iterator.hxx>

namespace flexion::rebuild {
namespace {

Tree tree_of(const ShapeMap& given, const Sewn& whole) {
  ShapeMap faces;
  std::vector<int> numbers;
  for (int index = 1; index <= given.Extent(); ++index) {
    const ShapeList images = whole.history ? whole.history->Modified(given(index)) : ShapeList();
    for (const TopoDS_Shape& face : images_or_self(images, given(index))) {
      faces.Add(face);
      numbers.resize(faces.Extent(), index - 1);
    }
  }
  const auto number_of = [&](const TopoDS_Shape& face) { return numbers.at(faces.FindIndex(face) - 1); };
  return {Node(whole.shape, whole.shape, number_of), whole.history};
}

} // namespace

Node::Node(const TopoDS_Shape& held, const TopoDS_Shape& placed,
           const std::function<int(const TopoDS_Shape&)>& number_of)
    : held(held), placed(placed) {
  if (!is_compound()) {
    const ShapeMap own = map_of(placed, TopAbs_FACE);
    for (int index = 1; index <= own.Extent(); ++index) {
      numbers.push_back(number_of(own(index)));
    }
    return;
  }
  for (TopoDS_Iterator as_held(held, false, false), as_placed(placed); as_held.More();
       as_held.Next(), as_placed.Next()) {
    const Node& child = children.emplace_back(as_held.Value(), as_placed.Value(), number_of);
    numbers.insert(numbers.end(), child.numbers.begin(), child.numbers.end());
  }
}

const Body& Node::body() const {
  return body_.get([&] { return Body(placed.Located({}), numbers); });
}

const std::array<int, 2>& Node::counts() const {
  return counts_.get([&]() -> std::array<int, 2> {
    if (!is_compound()) {
      return {map_of(held, TopAbs_EDGE).Extent(), map_of(held, TopAbs_VERTEX).Extent()};
    }
    std::array<int, 2> sum{};
    for (const Node& child : children) {
      sum = {sum[0] + child.counts()[0], sum[1] + child.counts()[1]};
    }
    return sum;
  });
}

Index::Index(const TopoDS_Shape& shape)
    : shape(shape), faces(map_of(shape, TopAbs_FACE)), loose_faces(rebuild::loose_faces(shape)) {}

const ShapeMap& Index::edges() const {
  return edges_.get([&] { return map_of(shape, TopAbs_EDGE); });
}

const ShapeMap& Index::vertices() const {
  return vertices_.get([&] { return map_of(shape, TopAbs_VERTEX); });
}

const Tree& Index::tree() const {
  return tree_.get([&] { return tree_of(faces, {shape, {}}); });
}

const Tree& Index::sewn_tree() const {
  return sewn_tree_.get([&] { return tree_of(faces, sewn(shape)); });
}

} // namespace flexion::rebuild
