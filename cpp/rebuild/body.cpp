#include "body.h"

#include "shapes.h"
#include "watch.h"

#include <BRep_Tool.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>

namespace flexion::rebuild {
namespace {

constexpr double STEP_ROUND_CONIC = 0.4;
constexpr int FEWEST_SPLINE_STEPS = 12, MOST_SPLINE_STEPS = 96;

class Reader {
public:
  explicit Reader(Body& body) : body_(body) {}

  void add_face(const TopoDS_Face& shape, int number) {
    const FaceId id = count_of(body_.faces);
    Face& face = body_.faces.emplace_back();
    face.shape = shape;
    face.number = number;
    face.surface = Surface(BRep_Tool::Surface(shape), shape.Orientation() == TopAbs_REVERSED);
    for (TopoDS_Iterator wire(shape); wire.More(); wire.Next()) {
      if (wire.Value().ShapeType() != TopAbs_WIRE) {
        continue;
      }
      face.wires.push_back({TopoDS::Wire(wire.Value()), {}});
      for (TopoDS_Iterator edge(wire.Value()); edge.More(); edge.Next()) {
        face.uses.push_back(add_use(TopoDS::Edge(edge.Value()), id));
        face.wires.back().uses.push_back(face.uses.back());
      }
    }
    const SurfaceKind kind = face.surface.kind();
    if ((kind == SurfaceKind::Cone || kind == SurfaceKind::Torus) && !face.uses.empty()) {
      face.surface.choose_sheet(body_.uv_box(id).at(0.5, 0.5));
    }
  }

private:
  Body& body_;
  ShapeMap edges_, vertices_;

  UseId add_use(const TopoDS_Edge& shape, FaceId face) {
    Use use{face, add_edge(TopoDS::Edge(shape.Oriented(TopAbs_FORWARD)), face), shape.Orientation(), {}};
    Edge& edge = body_.edges[use.edge];
    if (body_.faces[face].surface.kind() != SurfaceKind::Plane) {
      double first = 0, last = 0;
      use.pcurve = BRep_Tool::CurveOnSurface(shape, body_.faces[face].shape, first, last);
      if (use.pcurve.IsNull()) {
        body_.refuse("{} is damaged: one of its edges does not lie on it", {face});
      }
      if (edge.curve.IsNull()) {
        edge.first = first, edge.last = last;
      }
    }
    edge.uses.push_back(count_of(body_.uses));
    body_.uses.push_back(use);
    return edge.uses.back();
  }

  EdgeId add_edge(const TopoDS_Edge& shape, FaceId face) {
    const EdgeId id = edges_.Add(shape) - 1;
    if (id < count_of(body_.edges)) {
      return id;
    }
    Edge edge;
    edge.shape = shape;
    edge.tolerance = BRep_Tool::Tolerance(shape);
    edge.is_degenerate = BRep_Tool::Degenerated(shape);
    if (!edge.is_degenerate) {
      edge.curve = BRep_Tool::Curve(shape, edge.first, edge.last);
    }
    if (const auto trimmed = Handle(Geom_TrimmedCurve)::DownCast(edge.curve)) {
      edge.curve = trimmed->BasisCurve();
    }
    TopoDS_Vertex start, end;
    TopExp::Vertices(shape, start, end);
    if (start.IsNull() || end.IsNull() || edge.is_collapsed()) {
      body_.refuse("{} is damaged: one of its edges has no curve, or no end", {face});
    }
    edge.ends = {add_vertex(start, id), add_vertex(end, id)};
    body_.edges.push_back(std::move(edge));
    return id;
  }

  VertexId add_vertex(const TopoDS_Vertex& shape, EdgeId edge) {
    const VertexId id = vertices_.Add(shape) - 1;
    if (id == count_of(body_.vertices)) {
      body_.vertices.push_back({shape, BRep_Tool::Pnt(shape).XYZ(), BRep_Tool::Tolerance(shape), {}, false});
    }
    add_once(body_.vertices[id].edges, edge);
    return id;
  }
};

} // namespace

Body::Body(const TopoDS_Shape& whole, const std::vector<int>& numbers) : shape(whole) {
  const ShapeMap found = map_of(shape, TopAbs_FACE);
  Reader reader(*this);
  for (int index = 1; index <= found.Extent(); ++index) {
    reader.add_face(TopoDS::Face(found(index)), numbers[index - 1]);
  }
}

Vec Body::point(EdgeId id, double share) const {
  const Edge& edge = edges[id];
  return edge.curve.IsNull() ? vertices[edge.ends[0]].point : edge.curve->Value(edge.parameter(share)).XYZ();
}

Vec Body::direction(EdgeId id, double share) const {
  const Edge& edge = edges[id];
  return edge.curve.IsNull() ? Vec() : unit(edge.curve->DN(edge.parameter(share), 1).XYZ());
}

Uv Body::uv(UseId id, double share) const {
  const Use& use = uses[id];
  if (use.pcurve.IsNull()) {
    return surface_of(id).foot(point(use.edge, share), {}).uv;
  }
  return use.pcurve->Value(edges[use.edge].parameter(share)).XY();
}

UseId Body::other_use(UseId use) const {
  const std::vector<UseId>& sides = edges[uses[use].edge].uses;
  return sides.front() == use ? sides.back() : sides.front();
}

int Body::steps_along(EdgeId id) const {
  const Edge& edge = edges[id];
  if (edge.curve.IsNull()) {
    return 1;
  }
  const GeomAdaptor_Curve curve(edge.curve);
  switch (curve.GetType()) {
  case GeomAbs_Line:
    return 1;
  case GeomAbs_Circle:
  case GeomAbs_Ellipse:
    return 1 + int(std::min(edge.last - edge.first, FULL_TURN) / STEP_ROUND_CONIC);
  case GeomAbs_BSplineCurve:
    return std::clamp(curve.NbKnots(), FEWEST_SPLINE_STEPS, MOST_SPLINE_STEPS);
  default:
    return FEWEST_SPLINE_STEPS;
  }
}

UvBox Body::uv_box(FaceId face) const {
  UvBox box;
  for (const UseId use : faces[face].uses) {
    const int steps = 2 * steps_along(uses[use].edge);
    for (int step = 0; step <= steps; ++step) {
      box.add(uv(use, double(step) / steps));
    }
  }
  return box;
}

bool Body::is_pole(VertexId id, FaceId face) const {
  const Vertex& vertex = vertices[id];
  const auto marks_pole = [&](EdgeId edge) {
    return edges[edge].is_degenerate && uses[edges[edge].uses[0]].face == face;
  };
  return faces[face].surface.is_on_axis(vertex.point) ||
         std::any_of(vertex.edges.begin(), vertex.edges.end(), marks_pole);
}

bool Body::is_changed(FaceId id) const {
  const Face& face = faces[id];
  return face.has_new_surface ||
         std::any_of(face.uses.begin(), face.uses.end(), [&](UseId use) { return edges[uses[use].edge].is_changed; });
}

std::vector<FaceId> Body::faces_at(VertexId vertex) const {
  std::vector<FaceId> found;
  for (const EdgeId edge : vertices[vertex].edges) {
    for (const UseId use : edges[edge].uses) {
      add_once(found, uses[use].face);
    }
  }
  return found;
}

std::vector<FaceId> Body::faces_along(EdgeId edge) const {
  std::vector<FaceId> found;
  for (const UseId use : edges[edge].uses) {
    add_once(found, uses[use].face);
  }
  return found;
}

std::vector<FaceId> Body::neighbours(FaceId face) const {
  std::vector<FaceId> found;
  for (const UseId use : faces[face].uses) {
    for (const UseId side : edges[uses[use].edge].uses) {
      if (uses[side].face != face) {
        add_once(found, uses[side].face);
      }
    }
  }
  return found;
}

void Body::require_closed_at(EdgeId edge) const {
  if (edges[edge].uses.size() != 2 && !edges[edge].is_degenerate && faces.size() > 1) {
    refuse("an edge of {} does not lie between two faces, so the shape is not a closed solid there", faces_along(edge));
  }
}

void Body::refuse(const std::string& cause, std::vector<FaceId> at_fault) const {
  for (FaceId& face : at_fault) {
    face = faces[face].number;
  }
  rebuild::refuse(cause, std::move(at_fault));
}

} // namespace flexion::rebuild
