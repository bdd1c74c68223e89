#include "shapes.h"

#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <GProp_GProps.hxx>
#include <TopExp.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>

namespace flexion::rebuild {
namespace {

TopoDS_Shape holding(TopoDS_Shape whole, const Shapes& parts) {
  for (const TopoDS_Shape& part : parts) {
    BRep_Builder().Add(whole, part);
  }
  return whole;
}

} // namespace

ShapeMap map_of(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) {
  ShapeMap map;
  TopExp::MapShapes(shape, type, map);
  return map;
}

TopoDS_Shape compound_of(const Shapes& parts) {
  TopoDS_Compound compound;
  BRep_Builder().MakeCompound(compound);
  return holding(compound, parts);
}

TopoDS_Shape shell_of(const Shapes& faces) {
  TopoDS_Shell shell;
  BRep_Builder().MakeShell(shell);
  return holding(shell, faces);
}

TopoDS_Shape solid_of(const Shapes& shells) {
  TopoDS_Solid solid;
  BRep_Builder().MakeSolid(solid);
  return holding(solid, shells);
}

bool is_outward(const TopoDS_Shape& shell) {
  GProp_GProps volume;
  BRepGProp::VolumeProperties(shell, volume);
  return volume.Mass() > 0;
}

TopoDS_Shape with_replaced(const TopoDS_Shape& shape,
                           const std::function<TopoDS_Shape(const TopoDS_Shape&)>& replacement) {
  if (const TopoDS_Shape replaced = replacement(shape); !replaced.IsNull()) {
    return replaced;
  }
  Shapes children;
  bool is_changed = false;
  for (TopoDS_Iterator child(shape); child.More(); child.Next()) {
    children.push_back(with_replaced(child.Value(), replacement));
    is_changed = is_changed || !children.back().IsEqual(child.Value());
  }
  if (!is_changed) {
    return shape;
  }
  TopoDS_Shape made = holding(shape.EmptyCopied(), children);
  made.Closed(shape.Closed());
  return made;
}

Shapes images_or_self(const ShapeList& modified, const TopoDS_Shape& shape) {
  return modified.IsEmpty() ? Shapes{shape} : Shapes(modified.begin(), modified.end());
}

} // namespace flexion::rebuild
