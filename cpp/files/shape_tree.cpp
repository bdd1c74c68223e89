#include "flexion/src/occt/files/bridge.rs.h"

#include <TopoDS_Iterator.hxx>

namespace flexion::bridge {
namespace {

rust::Vec<std::uint32_t> copied(const std::vector<std::uint32_t>* indices) {
  rust::Vec<std::uint32_t> copy;
  if (indices != nullptr) {
    copy.reserve(indices->size());
    for (const std::uint32_t index : *indices) {
      copy.push_back(index);
    }
  }
  return copy;
}

} // namespace

ShapeTree::ShapeTree(const Shape& shape) {
  TopTools_IndexedMapOfShape faces;
  add(shape, 0, TopLoc_Location(), faces);
}

std::unique_ptr<ShapeTree> shape_tree(const Shape& shape) { return std::make_unique<ShapeTree>(shape); }

void ShapeTree::add(const Shape& shape, std::uint32_t parent, const TopLoc_Location& outer,
                    TopTools_IndexedMapOfShape& faces) {
  const auto node = std::uint32_t(shapes.size());
  shapes.push_back(shape);
  parents.push_back(parent);
  const auto file_under = [node](NodesByShape& nodes, const Shape& key) {
    (nodes.IsBound(key) ? nodes.ChangeSeek(key) : nodes.Bound(key, {}))->push_back(node);
  };
  file_under(placed_, shape);
  file_under(unplaced_, shape.Located(TopLoc_Location()));
  const TopLoc_Location location = outer * shape.Location();
  if (shape.ShapeType() != TopAbs_COMPOUND) {
    TopExp::MapShapes(shape.Located(location, false), TopAbs_FACE, faces);
    face_nodes_.resize(faces.Extent(), node);
    return;
  }
  for (TopoDS_Iterator child(shape, true, false); child.More(); child.Next()) {
    add(child.Value(), node, location, faces);
  }
}

rust::Vec<std::uint32_t> ShapeTree::node_parents() const { return copied(&parents); }

rust::Vec<std::uint32_t> ShapeTree::face_nodes() const { return copied(&face_nodes_); }

rust::Vec<std::uint32_t> ShapeTree::nodes_of(const StepReader& reader, std::uint64_t label) const {
  return copied(unplaced_.Seek(reader.shape_for(label).Located(TopLoc_Location())));
}

rust::Vec<std::uint32_t> ShapeTree::placed_nodes_of(const StepReader& reader, std::uint64_t label) const {
  return copied(placed_.Seek(reader.shape_for(label)));
}

const SubshapeIndex& ShapeTree::faces() const { return faces_ ? *faces_ : faces_.emplace(shapes[0], TopAbs_FACE); }

Members ShapeTree::members_of(const StepReader& reader, std::uint64_t label) const {
  Members members;
  const Shape piece = reader.shape_for(label);
  faces().append_those_in(piece, members.faces);
  if (TopExp_Explorer(piece, TopAbs_EDGE, TopAbs_FACE).More()) {
    (edges_ ? *edges_ : edges_.emplace(shapes[0], TopAbs_EDGE)).append_those_in(piece, members.edges);
  }
  return members;
}

} // namespace flexion::bridge
