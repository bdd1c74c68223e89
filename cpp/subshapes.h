// Finds the faces or edges of a whole shape that are a given one, in any placement. A file or document names a
// part's face once, wherever an assembly puts the part.
#pragma once

#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS_Shape.hxx>

#include <cstdint>
#include <map>

namespace flexion::bridge {

class SubshapeIndex {
public:
  SubshapeIndex(const TopoDS_Shape& whole, TopAbs_ShapeEnum type) : type_(type) {
    TopTools_IndexedMapOfShape map;
    TopExp::MapShapes(whole, type, map);
    for (int number = 1; number <= map.Extent(); ++number) {
      indices_.emplace(map(number).TShape().get(), std::uint32_t(number - 1));
    }
  }

  // Appends the indices of the faces of `piece`, or of its edges that are outside its faces.
  template <typename List> void append_those_in(const TopoDS_Shape& piece, List& list) const {
    for (TopExp_Explorer own(piece, type_, type_ == TopAbs_EDGE ? TopAbs_FACE : TopAbs_SHAPE); own.More(); own.Next()) {
      const auto [first, last] = indices_.equal_range(own.Current().TShape().get());
      for (auto entry = first; entry != last; ++entry) {
        list.push_back(entry->second);
      }
    }
  }

  // The index of a subshape of the whole where it is first placed.
  std::uint32_t first_index(const TopoDS_Shape& own) const { return indices_.lower_bound(own.TShape().get())->second; }

private:
  TopAbs_ShapeEnum type_;
  std::multimap<const TopoDS_TShape*, std::uint32_t> indices_;
};

} // namespace flexion::bridge
