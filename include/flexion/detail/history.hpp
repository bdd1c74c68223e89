// From OpenCASCADE's histories, each of which misleads in its own way, to a plain map of faces; and back.
#pragma once

#include "../flexion.hpp"

#include <BRepBuilderAPI_ModifyShape.hxx>
#include <Standard_Failure.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

namespace flexion::detail {

// A face can be called both deleted and modified, and an untouched one is not mentioned at all. So only
// what is in the edited shape counts: the face's modifications, or itself, or what an offset generated.
template <typename Modified, typename Generated>
FaceMap followFaces(const Names& old, const TopoDS_Shape& edited, Modified modified, Generated generated) {
  ShapeMap present;
  TopExp::MapShapes(edited, TopAbs_FACE, present);
  FaceMap map;
  for (int number = 1; number <= old.faces.Extent(); ++number) {
    const TopoDS_Face& face = TopoDS::Face(old.faces(number));
    const auto follow = [&](const ShapeList& images) {
      const std::size_t known = map.size();
      for (const TopoDS_Shape& image : images) {
        if (const int index = present.FindIndex(image)) {
          map.emplace_back(face, TopoDS::Face(present(index)));
        }
      }
      return map.size() > known;
    };
    ShapeList itself;
    itself.Append(face);
    if (!follow(modified(face)) && !follow(itself)) {
      follow(generated(face));
    }
  }
  return map;
}

inline FaceMap followFaces(const Names& old, const TopoDS_Shape& edited, const BRepTools_History& history) {
  return followFaces(
      old, edited, [&](const TopoDS_Face& face) { return history.Modified(face); },
      [&](const TopoDS_Face& face) { return history.Generated(face); });
}

inline FaceMap followFaces(const Names& old, BRepBuilderAPI_MakeShape& operation) {
  // Some operations throw when asked about a face that they did not see.
  const auto guarded = [](auto ask) {
    return [ask](const TopoDS_Face& face) -> ShapeList {
      try {
        return ask(face);
      } catch (const Standard_Failure&) {
        return {};
      }
    };
  };
  const auto modified = [&](const TopoDS_Face& face) -> ShapeList {
    // A draft answers only to ModifiedShape.
    if (const auto* modifier = dynamic_cast<const BRepBuilderAPI_ModifyShape*>(&operation)) {
      ShapeList images;
      images.Append(modifier->ModifiedShape(face));
      return images;
    }
    return operation.Modified(face);
  };
  return followFaces(old, operation.Shape(), guarded(modified),
                     guarded([&](const TopoDS_Face& face) { return operation.Generated(face); }));
}

inline Handle(BRepTools_History) historyOf(const Names& old, const FaceMap& map) {
  const Handle(BRepTools_History) history = new BRepTools_History;
  ShapeMap kept;
  for (const auto& [face, image] : map) {
    kept.Add(face);
    if (!image.IsSame(face)) {
      history->AddModified(face, image);
    }
  }
  for (int number = 1; number <= old.faces.Extent(); ++number) {
    if (!kept.Contains(old.faces(number))) {
      history->Remove(old.faces(number));
    }
  }
  return history;
}

} // namespace flexion::detail
