// Reads a shape's faces, edges and vertices, in TopExp::MapShapes order and in world coordinates.
#include "instance.h"
#include "numbering.h"
#include "size_limit.h"
#include "tolerance.h"

#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <Geom_Curve.hxx>
#include <Geom_Surface.hxx>
#include <Precision.hxx>
#include <TopLoc_IndexedMapOfLocation.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Vertex.hxx>
#include <gp_Circ.hxx>
#include <gp_Cone.hxx>
#include <gp_Cylinder.hxx>
#include <gp_Pln.hxx>
#include <gp_Sphere.hxx>
#include <gp_Torus.hxx>

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <stdexcept>

namespace flexion::bridge {
namespace {

constexpr int STEPS_ALONG_CURVE = 8;

class Walker {
public:
  Topology result;

  explicit Walker(const Shape& shape) { walk(shape, locations_.Add(TopLoc_Location()), false); }

private:
  // A shape is passed as its parent holds it, beside the number of the parent's location.
  TopLoc_IndexedMapOfLocation locations_;
  Numbering faces_, edges_, vertices_;
  std::uint32_t body_ = 0;
  std::map<std::pair<const void*, TopAbs_Orientation>, Instance> instances_;
  std::size_t located_count_ = 0;

  int locate(const Shape& shape, int parent) {
    located_count_ += !shape.Location().IsIdentity();
    return shape.Location().IsIdentity() ? parent : locations_.Add(locations_(parent) * shape.Location());
  }

  gp_Trsf placed(const TopLoc_Location& within, int parent) const {
    const gp_Trsf& outer = locations_(parent).Transformation();
    return within.IsIdentity() ? outer : outer * within.Transformation();
  }

  // Depth first, as MapShapes goes, but noting which solid or loose shell each face is in.
  void walk(const Shape& shape, int parent, bool is_in_body) {
    const TopAbs_ShapeEnum type = shape.ShapeType();
    const std::size_t faces_before = result.faces.size();
    if (type == TopAbs_FACE) {
      if (faces_.add(shape, locate(shape, parent)).second) {
        add_face(TopoDS::Face(shape), parent);
      }
    } else if (type == TopAbs_EDGE) {
      number_edge(TopoDS::Edge(shape), parent);
    } else if (type == TopAbs_VERTEX) {
      number_vertex(TopoDS::Vertex(shape), parent);
    } else {
      const int known = locations_.Extent(), own = locate(shape, parent);
      const bool is_instance = own > known && !is_in_body && locations_(own).Transformation().ScaleFactor() == 1;
      is_instance ? walk_instance(shape, own) : walk_children(shape, own, is_in_body);
    }
    if (!is_in_body && type >= TopAbs_SOLID && result.faces.size() > faces_before) {
      add_leaf(shape, placed(shape.Location(), parent));
    }
  }

  void add_leaf(const Shape& shape, const gp_Trsf& placement) {
    const gp_Mat axes = placement.VectorialPart();
    // The orientation fits in the low bits, which an address leaves clear.
    const std::uint64_t identity = reinterpret_cast<std::uintptr_t>(shape.TShape().get()) + shape.Orientation();
    result.leaves.push_back({std::uint32_t(result.faces.size()),
                             identity,
                             shape.ShapeType() == TopAbs_SOLID,
                             xyz(placement.TranslationPart()),
                             {xyz(axes.Column(1)), xyz(axes.Column(2)), xyz(axes.Column(3))}});
  }

  void walk_children(const Shape& shape, int own, bool is_in_body) {
    const bool is_body = !is_in_body && (shape.ShapeType() == TopAbs_SOLID || shape.ShapeType() == TopAbs_SHELL);
    body_ += is_body;
    for (TopoDS_Iterator child(shape, true, false); child.More(); child.Next()) {
      walk(child.Value(), own, is_in_body || is_body);
    }
    body_ += is_body;
  }

  // Nothing has been at this location yet. So unless something within has a location of its own, all of it is new.
  void walk_instance(const Shape& shape, int own) {
    const std::pair key(shape.TShape().get(), shape.Orientation());
    if (const auto found = instances_.find(key); found != instances_.end()) {
      const Instance& first = found->second;
      const gp_Trsf back = locations_(first.location).Transformation().Inverted();
      first.repeat(result, locations_(own).Transformation() * back, body_);
      faces_.repeat(own, first.location, first.from.faces, first.to.faces);
      edges_.repeat(own, first.location, first.from.edges, first.to.edges);
      vertices_.repeat(own, first.location, first.from.vertices, first.to.vertices);
      body_ += first.to.body - first.from.body;
      return;
    }
    const Extent from(result, body_);
    const std::size_t located_before = located_count_;
    walk_children(shape, own, false);
    if (located_count_ == located_before) {
      instances_.emplace(key, Instance{from, Extent(result, body_), own});
    }
  }

  std::uint32_t number_vertex(const TopoDS_Vertex& vertex, int parent) {
    const auto [number, is_new] = vertices_.add(vertex, locate(vertex, parent));
    if (is_new) {
      result.vertices.push_back(xyz(BRep_Tool::Pnt(vertex).Transformed(locations_(parent).Transformation())));
    }
    return number;
  }

  std::uint32_t number_edge(const TopoDS_Edge& edge, int parent) {
    const auto [number, is_new] = edges_.add(edge, locate(edge, parent));
    if (is_new) {
      add_edge(edge, parent);
    }
    return number;
  }

  void add_edge(const TopoDS_Edge& edge, int parent) {
    Edge record{};
    record.curve = CurveType::Other;
    const int own = locate(edge, parent);
    for (TopoDS_Iterator vertex(edge, false, false); vertex.More(); vertex.Next()) {
      const std::uint32_t number = number_vertex(TopoDS::Vertex(vertex.Value()), own);
      if (const auto sense = vertex.Value().Orientation(); sense == TopAbs_FORWARD || sense == TopAbs_REVERSED) {
        record.ends[sense == TopAbs_REVERSED] = number;
      }
    }
    TopLoc_Location location;
    double from = 0, to = 0;
    const Handle(Geom_Curve)& curve = BRep_Tool::Curve(edge, location, from, to);
    if (!curve.IsNull() && !Precision::IsInfinite(from) && !Precision::IsInfinite(to)) {
      trace(GeomAdaptor_Curve(curve), from, to, placed(location, parent), record);
    }
    record.points_end = std::uint32_t(result.points.size());
    result.edges.push_back(record);
  }

  void trace(const GeomAdaptor_Curve& curve, double from, double to, const gp_Trsf& placement, Edge& record) {
    if (curve.GetType() == GeomAbs_Circle) {
      return trace_circle(curve.Circle().Transformed(placement), from, to, record);
    }
    const int steps = curve.GetType() == GeomAbs_Line ? 1 : STEPS_ALONG_CURVE;
    const auto at = [&](int step) {
      return curve.Curve()->Value(from + (to - from) * step / steps).Transformed(placement);
    };
    const gp_Pnt start = at(0), end = at(steps);
    const gp_Vec chord(start, end);
    bool is_straight = chord.Magnitude() > STRAIGHTNESS;
    result.points.push_back(xyz(start));
    for (int step = 1; step < steps; ++step) {
      const gp_Pnt point = at(step);
      is_straight = is_straight && gp_Vec(start, point).CrossMagnitude(chord) <= STRAIGHTNESS * chord.Magnitude();
      result.points.push_back(xyz(point));
    }
    result.points.push_back(xyz(end));
    if (is_straight) {
      record.curve = CurveType::Line;
    }
  }

  void trace_circle(const gp_Circ& circle, double from, double to, Edge& record) {
    record.curve = CurveType::Circle;
    record.centre = xyz(circle.Location());
    record.axis = xyz(circle.Axis().Direction());
    record.radius = circle.Radius();
    const int steps = 2 * int(std::clamp(std::ceil((to - from) / CIRCLE_STEP / 2), 1.0, 24.0));
    const gp_XYZ &x = circle.Position().XDirection().XYZ(), &y = circle.Position().YDirection().XYZ();
    const std::complex<double> turn = std::polar(1.0, (to - from) / steps);
    std::complex<double> at = std::polar(circle.Radius(), from);
    for (int step = 0; step <= steps; ++step, at *= turn) {
      result.points.push_back(xyz(circle.Location().XYZ() + at.real() * x + at.imag() * y));
    }
  }

  void add_face(const TopoDS_Face& face, int parent) {
    Face record{};
    record.surface = SurfaceType::Freeform;
    record.direction = {0, 0, 1};
    record.body = body_;
    TopLoc_Location location;
    const Handle(Geom_Surface)& surface = BRep_Tool::Surface(face, location);
    if (surface.IsNull()) {
      throw std::runtime_error("F" + std::to_string(result.faces.size() + 1) +
                               " is a mesh, with no surface to constrain");
    }
    describe(face, GeomAdaptor_Surface(surface), placed(location, parent), record);
    const int own = locate(face, parent);
    for (TopoDS_Iterator wire(face, true, false); wire.More(); wire.Next()) {
      if (wire.Value().ShapeType() != TopAbs_WIRE) {
        walk(wire.Value(), own, true);
        continue;
      }
      const int of_wire = locate(wire.Value(), own);
      for (TopoDS_Iterator edge(wire.Value(), true, false); edge.More(); edge.Next()) {
        const bool is_reversed = edge.Value().Orientation() == TopAbs_REVERSED;
        result.uses.push_back({number_edge(TopoDS::Edge(edge.Value()), of_wire) - 1, is_reversed});
      }
    }
    record.uses_end = std::uint32_t(result.uses.size());
    record.samples_end = std::uint32_t(result.samples.size());
    result.faces.push_back(record);
  }

  // Normals are found before the placement is applied, so that a mirror keeps them outward.
  void describe(const TopoDS_Face& face, const GeomAdaptor_Surface& surface, const gp_Trsf& placement, Face& record) {
    const bool is_reversed = face.Orientation() == TopAbs_REVERSED;
    const double scale = std::abs(placement.ScaleFactor());
    const auto set = [&](SurfaceType type, const gp_Pnt& point, const gp_Dir& direction) {
      record.surface = type;
      record.point = xyz(point.Transformed(placement));
      record.direction = xyz(direction.Transformed(placement));
    };
    const auto set_round = [&](SurfaceType type, const gp_Ax3& frame, double radius, double minor_radius) {
      set(type, frame.Location(), frame.Direction());
      record.sizes = {radius * scale, minor_radius * scale};
      record.is_hollow = is_reversed == frame.Direct();
    };
    switch (surface.GetType()) {
    case GeomAbs_Plane: {
      const gp_Pln plane = surface.Plane();
      const gp_Dir& normal = plane.Axis().Direction();
      return set(SurfaceType::Plane, plane.Location(), is_reversed == plane.Direct() ? normal.Reversed() : normal);
    }
    case GeomAbs_Cylinder: {
      const gp_Cylinder cylinder = surface.Cylinder();
      return set_round(SurfaceType::Cylinder, cylinder.Position(), cylinder.Radius(), 0);
    }
    case GeomAbs_Sphere: {
      const gp_Sphere sphere = surface.Sphere();
      return set_round(SurfaceType::Sphere, sphere.Position(), sphere.Radius(), 0);
    }
    case GeomAbs_Torus: {
      const gp_Torus torus = surface.Torus();
      return set_round(SurfaceType::Torus, torus.Position(), torus.MajorRadius(), torus.MinorRadius());
    }
    case GeomAbs_Cone: {
      const gp_Cone cone = surface.Cone();
      const gp_Dir& axis = cone.Axis().Direction();
      record.sizes = {std::abs(cone.SemiAngle()), 0};
      record.is_hollow = is_reversed == cone.Direct();
      return set(SurfaceType::Cone, cone.Apex(), cone.SemiAngle() < 0 ? axis.Reversed() : axis);
    }
    case GeomAbs_SurfaceOfRevolution:
      set(SurfaceType::Revolution, surface.AxeOfRevolution().Location(), surface.AxeOfRevolution().Direction());
      break;
    case GeomAbs_SurfaceOfExtrusion:
      set(SurfaceType::Extrusion, gp::Origin(), surface.Direction());
      break;
    default:
      break;
    }
    sample(face, surface, placement, record);
  }

  // A grid fine enough that a spline cannot hide a bump between its points.
  void sample(const TopoDS_Face& face, const GeomAdaptor_Surface& surface, const gp_Trsf& placement, Face& record) {
    double u_from = 0, u_to = 0, v_from = 0, v_to = 0;
    BRepTools::UVBounds(face, u_from, u_to, v_from, v_to);
    if (Precision::IsInfinite(u_to - u_from) || Precision::IsInfinite(v_to - v_from)) {
      return;
    }
    const bool has_poles = surface.GetType() == GeomAbs_BSplineSurface || surface.GetType() == GeomAbs_BezierSurface;
    const int columns = has_poles ? std::clamp(2 * surface.NbUPoles(), 6, 60) : 14;
    const int rows = has_poles ? std::clamp(2 * surface.NbVPoles(), 6, 60) : 14;
    const double sense = face.Orientation() == TopAbs_REVERSED ? -1 : 1;
    record.sample_columns = std::uint32_t(columns);
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        gp_Pnt point;
        gp_Vec along_u, along_v;
        const double u = u_from + (u_to - u_from) * (column + 0.5) / columns;
        surface.D1(u, v_from + (v_to - v_from) * (row + 0.5) / rows, point, along_u, along_v);
        const gp_Vec normal = along_u.Crossed(along_v) * sense;
        const Xyz outward = normal.Magnitude() > SHORTEST_NORMAL ? xyz(gp_Dir(normal).Transformed(placement)) : Xyz{};
        result.samples.push_back({xyz(point.Transformed(placement)), outward});
      }
    }
  }
};

} // namespace

Topology topology(const Shape& shape) {
  refuse_too_large(shape);
  return std::move(Walker(shape).result);
}

} // namespace flexion::bridge
