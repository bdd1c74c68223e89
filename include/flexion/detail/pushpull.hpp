// The bodies of flexion::pushPull and flexion::tilt.
#pragma once

#include "../pushpull.hpp"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRepAlgoAPI_BooleanOperation.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <gp_Pln.hxx>

// Not needed here, but programs have come to rely on getting them.
#include <BRepCheck_Analyzer.hxx>
#include <BRepOffsetAPI_DraftAngle.hxx>

#include <cmath>

namespace flexion {
namespace detail {

// The face as the shape holds it, since its orientation there says which way is out.
inline TopoDS_Face faceIn(const Names& names, const TopoDS_Face& face) {
  return TopoDS::Face(named(names, nameOf(names, face)).shape());
}

inline gp_Pln outwardPlane(const TopoDS_Face& face) {
  const BRepAdaptor_Surface surface(face);
  if (surface.GetType() != GeomAbs_Plane) {
    throw Error("only a planar face can be pushed, pulled or tilted");
  }
  const gp_Pln plane = surface.Plane();
  const gp_Dir& normal = plane.Axis().Direction();
  return gp_Pln(plane.Location(),
                (face.Orientation() == TopAbs_REVERSED) == plane.Direct() ? normal.Reversed() : normal);
}

inline Edit editOf(const Names& old, const TopoDS_Shape& edited, const FaceMap& map) {
  if (!TopExp_Explorer(edited, TopAbs_FACE).More()) {
    throw Error("the edit would leave nothing of the shape");
  }
  return {edited, historyOf(old, map)};
}

// Adds or removes `tool`, and merges what comes to lie on one surface. The boolean calls the moved face
// deleted, so it is followed through `heir`, the tool's face that takes its place.
inline Edit combine(const Names& old, const TopoDS_Face& moved, const TopoDS_Shape& tool, const TopoDS_Shape& heir,
                    BOPAlgo_Operation kind) {
  // Merging faces writes into their edges, even after a boolean that does not.
  const BRepBuilderAPI_Copy copy(old.shape, false);
  ShapeList arguments, tools;
  arguments.Append(copy.ModifiedShape(old.shape));
  tools.Append(tool);
  BRepAlgoAPI_BooleanOperation boolean;
  boolean.SetArguments(arguments);
  boolean.SetTools(tools);
  boolean.SetOperation(kind);
  boolean.SetNonDestructive(true);
  boolean.Build();
  if (!boolean.IsDone()) {
    throw Error("OpenCASCADE could not make the edit");
  }
  ShapeUpgrade_UnifySameDomain unify(boolean.Shape());
  unify.Build();
  BRepTools_History history;
  history.Merge(boolean.History());
  history.Merge(unify.History());
  const auto images = [&](const TopoDS_Face& face) {
    const TopoDS_Shape source = face.IsSame(moved) ? heir : copy.ModifiedShape(face);
    ShapeList found = history.Modified(source);
    found.Append(source);
    return found;
  };
  return editOf(old, unify.Shape(),
                followFaces(old, unify.Shape(), images, [](const TopoDS_Face&) { return ShapeList(); }));
}

// OpenCASCADE's own draft is not used: where a build has no range checks, it crashes on a turn that it cannot make.
inline Edit turn(const Names& old, const TopoDS_Face& face, const gp_Ax1& axis, double degrees) {
  const bool isViaText = !sharesOcct();
  const auto driven =
      rebuild(old, flexion_model_turn_face, modelOf(old.shape, nullptr, isViaText).get(), nameOf(old, face).c_str(),
              axis.Location().XYZ().GetData(), axis.Direction().XYZ().GetData(), degrees, nullptr);
  const Names turned(shapeOf(make<flexion_model>(flexion_driven_model, driven.get()).get(), isViaText));
  return editOf(old, turned.shape, faceMap(old, turned, ask(flexion_driven_get, driven.get(), "faces")));
}

// How far a shape reaches beyond a plane.
inline double heightAbove(const TopoDS_Shape& shape, const gp_Pln& plane) {
  gp_Trsf intoPlane;
  intoPlane.SetTransformation(plane.Position());
  Bnd_Box box;
  BRepBndLib::AddOptimal(shape.Moved(intoPlane), box, false);
  return box.CornerMax().Z();
}

inline double depthBelow(const TopoDS_Shape& shape, const gp_Pln& plane) {
  return heightAbove(shape, gp_Pln(plane.Location(), plane.Axis().Direction().Reversed()));
}

template <typename Work> Edit guarded(Work work) {
  try {
    return work();
  } catch (const Standard_Failure& failure) {
#if OCC_VERSION_MAJOR >= 8
    const char* cause = failure.what();
#else
    const char* cause = failure.GetMessageString();
#endif
    throw Error(std::string("OpenCASCADE could not make the edit: ") + cause);
  }
}

} // namespace detail

inline Edit pushPull(const TopoDS_Shape& shape, const TopoDS_Face& face, double distance) {
  return detail::guarded([&] {
    const detail::Names old(shape);
    const TopoDS_Face own = detail::faceIn(old, face);
    const gp_Vec normal(detail::outwardPlane(own).Axis().Direction());
    if (!std::isfinite(distance)) {
      throw Error("the distance is not a finite number");
    } else if (std::abs(distance) <= Precision::Confusion()) {
      return Edit{shape, new BRepTools_History};
    }
    BRepPrimAPI_MakePrism prism(BRepBuilderAPI_Copy(own).Shape(), normal * distance, true);
    return detail::combine(old, own, prism.Shape(), prism.LastShape(), distance > 0 ? BOPAlgo_FUSE : BOPAlgo_CUT);
  });
}

inline Edit tilt(const TopoDS_Shape& shape, const TopoDS_Face& face, const gp_Ax1& axis, double degrees) {
  return detail::guarded([&] {
    constexpr double TOLERANCE = 1e-4;
    const detail::Names old(shape);
    const TopoDS_Face own = detail::faceIn(old, face);
    const gp_Pln plane = detail::outwardPlane(own);
    if (plane.Distance(axis.Location()) > TOLERANCE || !axis.Direction().IsNormal(plane.Axis().Direction(), 1e-5)) {
      throw Error("the axis does not lie in the face's plane");
    } else if (!(std::abs(degrees) < 90)) {
      throw Error("a face can be tilted by less than 90 degrees");
    } else if (degrees == 0) {
      return Edit{shape, new BRepTools_History};
    }
    const double radians = degrees * std::atan(1.0) / 45;
    const gp_Pln turned(axis.Location(), plane.Axis().Direction().Rotated(axis, radians));
    try {
      return detail::turn(old, own, axis, degrees);
    } catch (const Refusal& refusal) {
      // A turn into the solid, of a face that nothing stands proud of, is a cut whatever it does to the neighbours.
      if (detail::heightAbove(shape, plane) > TOLERANCE || detail::depthBelow(own, turned) > TOLERANCE) {
        throw Error(std::string("the face's neighbours cannot follow this turn: ") + refusal.what());
      }
    }
    Bnd_Box box;
    BRepBndLib::Add(shape, box);
    box.Add(axis.Location());
    const double reach = 2 * std::sqrt(box.SquareExtent());
    BRepPrimAPI_MakePrism beyond(BRepBuilderAPI_MakeFace(turned, -reach, reach, -reach, reach).Face(),
                                 gp_Vec(turned.Axis().Direction()) * reach);
    return detail::combine(old, own, beyond.Shape(), beyond.FirstShape(), BOPAlgo_CUT);
  });
}

inline Edit tilt(const TopoDS_Shape& shape, const TopoDS_Face& face, const TopoDS_Edge& edge, double degrees) {
  return detail::guarded([&] {
    const TopoDS_Face own = detail::faceIn(detail::Names(shape), face);
    if (edge.IsNull() || !detail::Names(own).map('E').Contains(edge) ||
        BRepAdaptor_Curve(edge).GetType() != GeomAbs_Line) {
      throw Error("the edge is not a straight edge of the face");
    }
    GProp_GProps properties;
    BRepGProp::SurfaceProperties(own, properties);
    const gp_Ax1 axis = BRepAdaptor_Curve(edge).Line().Position();
    const gp_Vec swing = gp_Vec(axis.Direction()).Crossed(gp_Vec(axis.Location(), properties.CentreOfMass()));
    return tilt(shape, own, swing.Dot(detail::outwardPlane(own).Axis().Direction()) < 0 ? axis.Reversed() : axis,
                degrees);
  });
}

} // namespace flexion
