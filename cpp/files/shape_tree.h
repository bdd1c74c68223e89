// A shape as a tree of compounds with its bodies as leaves. Names and colours are attached to its nodes.
#pragma once

#include "../bridge.h"
#include "../subshapes.h"

#include <NCollection_DataMap.hxx>
#include <TopTools_ShapeMapHasher.hxx>

#include <optional>
#include <vector>

namespace flexion::bridge {

class StepReader;
struct Members;

// Nodes are in depth-first order, and faces and edges in TopExp::MapShapes order, all from 0.
class ShapeTree {
public:
  explicit ShapeTree(const Shape& shape);

  // The whole shape, which comes first, is its own parent.
  rust::Vec<std::uint32_t> node_parents() const;
  // For each face, the leaf that it is in.
  rust::Vec<std::uint32_t> face_nodes() const;

  // The nodes that a record's shape is, in any placement.
  rust::Vec<std::uint32_t> nodes_of(const StepReader& reader, std::uint64_t label) const;
  // Only those that their parent places as the record does.
  rust::Vec<std::uint32_t> placed_nodes_of(const StepReader& reader, std::uint64_t label) const;
  Members members_of(const StepReader& reader, std::uint64_t label) const;

  // For each node, its shape as its parent holds it, and that parent.
  std::vector<Shape> shapes;
  std::vector<std::uint32_t> parents;
  const SubshapeIndex& faces() const;

private:
  using NodesByShape = NCollection_DataMap<Shape, std::vector<std::uint32_t>, TopTools_ShapeMapHasher>;

  void add(const Shape& shape, std::uint32_t parent, const TopLoc_Location& outer, TopTools_IndexedMapOfShape& faces);

  std::vector<std::uint32_t> face_nodes_;
  NodesByShape unplaced_, placed_;
  // Made when first needed: most files name no face, and few name an edge.
  mutable std::optional<SubshapeIndex> faces_, edges_;
};

std::unique_ptr<ShapeTree> shape_tree(const Shape& shape);

} // namespace flexion::bridge
