// What every rebuild of one shape needs to know of it. Each piece is worked out when it is first asked for, and kept.
// Several threads may ask at once.
#pragma once

#include "body.h"
#include "shapes.h"

#include <BRepTools_History.hxx>

#include <memory>
#include <mutex>

namespace flexion::rebuild {

template <typename Value> class Kept {
public:
  // If `make` throws, nothing is kept.
  template <typename Make> const Value& get(Make make) const {
    const std::lock_guard lock(*mutex_);
    if (!value_) {
      value_ = std::make_unique<Value>(make());
    }
    return *value_;
  }

private:
  std::unique_ptr<std::mutex> mutex_ = std::make_unique<std::mutex>();
  mutable std::unique_ptr<Value> value_;
};

// A compound, or else a solid, shell or other shape that stands in one.
class Node {
public:
  // As its parent holds it, and where it is in the whole.
  TopoDS_Shape held, placed;
  std::vector<Node> children;
  // The caller's numbers for all faces within it.
  std::vector<int> numbers;

  Node(const TopoDS_Shape& held, const TopoDS_Shape& placed, const std::function<int(const TopoDS_Shape&)>& number_of);

  bool is_compound() const { return held.ShapeType() <= TopAbs_COMPSOLID; }
  // In its own coordinates. Not for a compound.
  const Body& body() const;
  // Of edges and of vertices. One that several children share is counted for each.
  const std::array<int, 2>& counts() const;

private:
  Kept<Body> body_;
  Kept<std::array<int, 2>> counts_;
};

struct Tree {
  Node root;
  // From the caller's shape, if that had to be sewn.
  Handle(BRepTools_History) sewing;
};

class Index {
public:
  const TopoDS_Shape shape;
  const ShapeMap faces, loose_faces;

  explicit Index(const TopoDS_Shape& shape);

  const ShapeMap& edges() const;
  const ShapeMap& vertices() const;
  const Tree& tree() const;
  // With the loose faces sewn.
  const Tree& sewn_tree() const;

private:
  Kept<ShapeMap> edges_, vertices_;
  Kept<Tree> tree_, sewn_tree_;
};

} // namespace flexion::rebuild
