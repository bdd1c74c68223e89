// Collections of OpenCASCADE's shapes, under names that every supported version accepts, and shapes made of others.
#pragma once

#include <NCollection_IndexedMap.hxx>
#include <NCollection_List.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS_Shape.hxx>

#include <functional>
#include <vector>

namespace flexion::rebuild {

// Numbers shapes from 1.
using ShapeMap = NCollection_IndexedMap<TopoDS_Shape, TopTools_ShapeMapHasher>;
using ShapeList = NCollection_List<TopoDS_Shape>;
using Shapes = std::vector<TopoDS_Shape>;

ShapeMap map_of(const TopoDS_Shape& shape, TopAbs_ShapeEnum type);

TopoDS_Shape compound_of(const Shapes& parts);
TopoDS_Shape shell_of(const Shapes& faces);
TopoDS_Shape solid_of(const Shapes& shells);

// Whether a closed shell has a positive volume, as the outside of a solid has and a void has not.
bool is_outward(const TopoDS_Shape& shell);

// `shape` with its sub-shapes replaced. `replacement` returns a null shape for one that is to be looked into.
TopoDS_Shape with_replaced(const TopoDS_Shape& shape,
                           const std::function<TopoDS_Shape(const TopoDS_Shape&)>& replacement);

// What an operation's list of modified shapes means: an empty one leaves the shape as it is.
Shapes images_or_self(const ShapeList& modified, const TopoDS_Shape& shape);

} // namespace flexion::rebuild
