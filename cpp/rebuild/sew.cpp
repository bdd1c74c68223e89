#include "sew.h"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_Sewing.hxx>

#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>

#include <TopoDS_Iterator.hxx>

#include <map>

namespace flexion::rebuild {
namespace {

// A closed shell becomes a solid, with its material inside.
TopoDS_Shape body_of(const Shapes& faces) {
  TopoDS_Shape shell = shell_of(faces);
  shell.Closed(BRep_Tool::IsClosed(shell));
  if (!shell.Closed()) {
    return shell;
  }
  return solid_of({is_outward(shell) ? shell : shell.Reversed()});
}

void add_all_but_loose_faces(const TopoDS_Shape& shape, Shapes& parts) {
  if (shape.ShapeType() == TopAbs_COMPOUND) {
    for (TopoDS_Iterator child(shape); child.More(); child.Next()) {
      add_all_but_loose_faces(child.Value(), parts);
    }
  } else if (shape.ShapeType() != TopAbs_FACE) {
    parts.push_back(shape);
  }
}

} // namespace

ShapeMap loose_faces(const TopoDS_Shape& shape) {
  ShapeMap faces;
  for (TopExp_Explorer face(shape, TopAbs_FACE, TopAbs_SHELL); face.More(); face.Next()) {
    faces.Add(face.Current());
  }
  return faces;
}

Sewn sewn(const TopoDS_Shape& shape) {
  const ShapeMap loose = loose_faces(shape);
  // Sewing alters what it is given. Each face is copied by itself, which also parts the instances of one face.
  std::vector<std::pair<TopoDS_Shape, TopoDS_Shape>> copies;
  BRepBuilderAPI_Sewing sewing(tolerance::SLIVER);
  for (int index = 1; index <= loose.Extent(); ++index) {
    BRepBuilderAPI_Copy copy(loose(index));
    for (const TopAbs_ShapeEnum type : {TopAbs_FACE, TopAbs_EDGE, TopAbs_VERTEX}) {
      const ShapeMap parts = map_of(loose(index), type);
      for (int part = 1; part <= parts.Extent(); ++part) {
        copies.emplace_back(parts(part), copy.ModifiedShape(parts(part)));
      }
    }
    sewing.Add(copy.Shape());
  }
  sewing.Perform();
  if (sewing.NbContigousEdges() == 0) {
    return {shape, {}};
  }

  // Sewing has turned each shell's faces to agree. A face that found no neighbour is a shell by itself.
  ShapeMap faces;
  std::vector<int> shell_numbers;
  const ShapeMap shells = map_of(sewing.SewedShape(), TopAbs_SHELL);
  for (int shell = 1; shell <= shells.Extent(); ++shell) {
    TopExp::MapShapes(shells(shell), TopAbs_FACE, faces);
    shell_numbers.resize(faces.Extent(), shell);
  }
  Sewn result{{}, new BRepTools_History};
  std::vector<Shapes> bodies;
  std::map<int, int> body_of_shell;
  for (const auto& [old, copy] : copies) {
    const TopoDS_Shape image = sewing.ModifiedSubShape(copy);
    const ShapeMap images = image.IsNull() ? ShapeMap() : map_of(image, old.ShapeType());
    for (int index = 1; index <= images.Extent(); ++index) {
      result.history->AddModified(old, images(index));
      if (old.ShapeType() == TopAbs_FACE) {
        const int known = faces.FindIndex(images(index));
        const int shell = known > 0 ? shell_numbers[known - 1] : -count_of(bodies);
        const auto [place, is_new] = body_of_shell.emplace(shell, count_of(bodies));
        bodies.resize(bodies.size() + is_new);
        bodies[place->second].push_back(known > 0 ? faces(known) : images(index));
      }
    }
    if (images.IsEmpty()) {
      result.history->Remove(old);
    }
  }
  Shapes parts;
  add_all_but_loose_faces(shape, parts);
  std::transform(bodies.begin(), bodies.end(), std::back_inserter(parts), body_of);
  result.shape = parts.size() == 1 ? parts[0] : compound_of(parts);
  return result;
}

} // namespace flexion::rebuild
