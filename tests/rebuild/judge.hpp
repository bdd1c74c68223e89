// How the rebuild's tests build solids, drive them, and judge the result with OpenCASCADE's own checks.
#pragma once

#include "../cpp/support.hpp"

#include <BRepAlgoAPI_Check.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>

namespace judge {

using flexion::Driven;
using Faces = std::vector<TopoDS_Face>;

inline double volumeOf(const TopoDS_Shape& shape) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shape, properties, 1e-7, true);
  return properties.Mass();
}

inline double areaOf(const TopoDS_Shape& shape) {
  GProp_GProps properties;
  BRepGProp::SurfaceProperties(shape, properties, 1e-7);
  return properties.Mass();
}

inline std::size_t countOf(const TopoDS_Shape& shape, TopAbs_ShapeEnum type) { return subshapes(shape, type).size(); }

template <typename Type> std::size_t countOf(const TopoDS_Shape& shape, Type type) {
  const std::vector<TopoDS_Shape> faces = subshapes(shape, TopAbs_FACE);
  const auto isOfType = [&](const TopoDS_Shape& face) {
    return BRepAdaptor_Surface(TopoDS::Face(face)).GetType() == type;
  };
  return std::count_if(faces.begin(), faces.end(), isOfType);
}

inline TopoDS_Shape rod(const gp_Pnt& from, const gp_Dir& along, double radius, double length) {
  return BRepPrimAPI_MakeCylinder(gp_Ax2(from, along), radius, length).Shape();
}

inline TopoDS_Shape fused(const TopoDS_Shape& one, const TopoDS_Shape& other) {
  ShapeUpgrade_UnifySameDomain merger(BRepAlgoAPI_Fuse(one, other).Shape());
  merger.Build();
  return merger.Shape();
}

// `Maker` is OpenCASCADE's maker of fillets or of chamfers.
template <typename Maker>
TopoDS_Shape blended(const TopoDS_Shape& shape, const std::vector<TopoDS_Shape>& edges, double size) {
  Maker maker(shape);
  for (const TopoDS_Shape& edge : edges) {
    maker.Add(size, TopoDS::Edge(edge));
  }
  return maker.Shape();
}

// A model in which only the `loose` faces can move.
inline Model holding(const TopoDS_Shape& shape, const Faces& loose) {
  Model model(shape);
  model.setFreeSizes();
  for (const TopoDS_Shape& face : subshapes(shape, TopAbs_FACE)) {
    if (std::none_of(loose.begin(), loose.end(), [&](const TopoDS_Face& other) { return other.IsSame(face); })) {
      model.addFixed(face);
    }
  }
  return model;
}

// The same, with one face to move until it is `distance` from another.
inline Model shifting(const TopoDS_Shape& shape, const TopoDS_Face& face, const TopoDS_Face& from, double distance) {
  Model model = holding(shape, {face});
  model.addDistance(from, face, distance);
  return model;
}

// Every old face, edge and vertex is kept, modified or removed, and every new face comes from an old one.
inline void checkHistory(const TopoDS_Shape& old, const Driven& driven) {
  for (const TopAbs_ShapeEnum type : {TopAbs_FACE, TopAbs_EDGE, TopAbs_VERTEX}) {
    flexion::detail::ShapeMap present, traced;
    TopExp::MapShapes(driven.shape, type, present);
    for (const TopoDS_Shape& part : subshapes(old, type)) {
      const auto& images = driven.history->Modified(part);
      CHECK(present.Contains(part) + !images.IsEmpty() + driven.history->IsRemoved(part) == 1);
      for (const TopoDS_Shape& image : images) {
        CHECK(present.Contains(image));
        traced.Add(image);
      }
      if (present.Contains(part)) {
        traced.Add(part);
      }
    }
    CHECK((type != TopAbs_FACE || traced.Extent() == present.Extent()));
  }
}

// Drives the model, and checks all that holds for any result.
inline Driven soundly(const Model& model) {
  const std::string before = brepText(model.shape());
  const Driven driven = model.drive();
  CHECK(brepText(model.shape()) == before);
  CHECK(BRepAlgoAPI_Check(driven.shape).IsValid());
  checkHistory(model.shape(), driven);
  return driven;
}

// The same, and that the result is the solid that OpenCASCADE built from scratch.
inline Driven expect(const Model& model, const TopoDS_Shape& wanted) {
  const Driven driven = soundly(model);
  CHECK(countOf(driven.shape, TopAbs_SOLID) == countOf(wanted, TopAbs_SOLID));
  CHECK(volumeOf(driven.shape) == doctest::Approx(volumeOf(wanted)).epsilon(1e-5));
  CHECK(areaOf(driven.shape) == doctest::Approx(areaOf(wanted)).epsilon(1e-5));
  return driven;
}

// The same, with every face at its old number and of its old type.
inline Driven expectKept(const Model& model, const TopoDS_Shape& wanted) {
  const Driven driven = expect(model, wanted);
  CHECK(driven.keepsTopology);
  const std::vector<TopoDS_Shape> olds = subshapes(model.shape(), TopAbs_FACE),
                                  news = subshapes(driven.shape, TopAbs_FACE);
  REQUIRE(olds.size() == news.size());
  for (std::size_t face = 0; face < olds.size(); ++face) {
    const auto& images = driven.history->Modified(olds[face]);
    CHECK(news[face].IsSame(images.IsEmpty() ? olds[face] : images.First()));
  }
  for (const GeomAbs_SurfaceType type :
       {GeomAbs_Plane, GeomAbs_Cylinder, GeomAbs_Cone, GeomAbs_Sphere, GeomAbs_Torus}) {
    CHECK(countOf(driven.shape, type) == countOf(wanted, type));
  }
  return driven;
}

} // namespace judge
