#include "assemble.h"

#include "shapes.h"

#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Iterator.hxx>

namespace flexion::rebuild {
namespace {

class Assembler {
public:
  Assembled result;

  explicit Assembler(const Body& body) : body_(body), is_new_edge_(body.edges.size()) {
    make_vertices();
    for (EdgeId id = 0; id < count_of(body.edges); ++id) {
      is_new_edge_[id] = needs_making(body.edges[id]);
    }
    // An edge is laid on its faces before it is added to them, so the faces start empty.
    for (const Face& face : body.faces) {
      result.faces.push_back(needs_making(face) ? empty_face(face) : face.shape);
    }
    for (EdgeId id = 0; id < count_of(body.edges); ++id) {
      result.edges.push_back(is_new_edge_[id] ? make_edge(body.edges[id]) : body.edges[id].shape);
    }
    ShapeMap old_faces;
    for (FaceId id = 0; id < count_of(body.faces); ++id) {
      old_faces.Add(body.faces[id].shape);
      if (needs_making(body.faces[id])) {
        add_wires(id);
      }
    }
    result.shape = with_replaced(body.shape, [&](const TopoDS_Shape& shape) -> TopoDS_Shape {
      return shape.ShapeType() == TopAbs_FACE ? result.faces[old_faces.FindIndex(shape) - 1] : TopoDS_Shape();
    });
  }

private:
  const Body& body_;
  BRep_Builder builder_;
  std::vector<bool> is_new_edge_;

  bool needs_making(const Edge& edge) const {
    const auto is_new_vertex = [&](VertexId id) { return !result.vertices[id].IsSame(body_.vertices[id].shape); };
    const auto is_new_face = [&](UseId use) { return body_.faces[body_.uses[use].face].has_new_surface; };
    return edge.is_changed || is_new_vertex(edge.ends[0]) || is_new_vertex(edge.ends[1]) ||
           std::any_of(edge.uses.begin(), edge.uses.end(), is_new_face);
  }

  bool has_new_edge(const std::vector<UseId>& uses) const {
    return std::any_of(uses.begin(), uses.end(), [&](UseId use) { return is_new_edge_[body_.uses[use].edge]; });
  }

  bool needs_making(const Face& face) const { return face.has_new_surface || has_new_edge(face.uses); }

  void make_vertices() {
    for (const Vertex& vertex : body_.vertices) {
      result.vertices.push_back(vertex.shape);
      if (vertex.is_changed) {
        builder_.MakeVertex(result.vertices.back(), gp_Pnt(vertex.point), vertex.tolerance);
      }
    }
    for (const Edge& edge : body_.edges) {
      if (edge.is_collapsed()) {
        const std::array<TopoDS_Vertex, 2> ends{result.vertices[edge.ends[0]], result.vertices[edge.ends[1]]};
        const double gap = BRep_Tool::Pnt(ends[0]).Distance(BRep_Tool::Pnt(ends[1]));
        TopoDS_Vertex joined;
        builder_.MakeVertex(joined, BRep_Tool::Pnt(ends[0]),
                            gap + std::max(BRep_Tool::Tolerance(ends[0]), BRep_Tool::Tolerance(ends[1])));
        const auto is_end = [&](const TopoDS_Vertex& vertex) {
          return vertex.IsSame(ends[0]) || vertex.IsSame(ends[1]);
        };
        std::replace_if(result.vertices.begin(), result.vertices.end(), is_end, joined);
      }
    }
  }

  TopoDS_Face empty_face(const Face& face) const {
    if (!face.has_new_surface) {
      return TopoDS::Face(face.shape.EmptyCopied());
    }
    TopoDS_Face made;
    builder_.MakeFace(made, face.surface.geometry(), BRep_Tool::Tolerance(face.shape));
    made.Orientation(face.surface.is_reversed() ? TopAbs_REVERSED : TopAbs_FORWARD);
    return made;
  }

  TopoDS_Edge make_edge(const Edge& edge) const {
    TopoDS_Edge made;
    if (edge.is_collapsed()) {
      return made;
    }
    if (edge.is_degenerate) {
      builder_.MakeEdge(made);
      builder_.Degenerated(made, true);
    } else {
      builder_.MakeEdge(made, edge.curve, edge.tolerance);
    }
    const Use &one = body_.uses[edge.uses.front()], &other = body_.uses[edge.uses.back()];
    // Two faces on one stored surface share one record of the edge, as the two sides of a seam do.
    if (edge.uses.size() == 2 && !one.pcurve.IsNull() && share_surface(one.face, other.face) &&
        (one.face == other.face ||
         (body_.uv(edge.uses[0], 0.5) - body_.uv(edge.uses[1], 0.5)).Modulus() > tolerance::TANGENT)) {
      const bool is_first = one.is_reversed() == body_.faces[one.face].surface.is_reversed();
      builder_.UpdateEdge(made, (is_first ? one : other).pcurve, (is_first ? other : one).pcurve,
                          result.faces[one.face], edge.tolerance);
    } else {
      for (const UseId id : edge.uses) {
        if (const Use& use = body_.uses[id]; !use.pcurve.IsNull()) {
          builder_.UpdateEdge(made, use.pcurve, result.faces[use.face], edge.tolerance);
        }
      }
    }
    builder_.Range(made, edge.first, edge.last);
    // In the old order, which is what numbers the vertices.
    const bool is_end_first =
        !edge.shape.IsNull() && TopoDS_Iterator(edge.shape).Value().Orientation() == TopAbs_REVERSED;
    for (const bool is_end : {is_end_first, !is_end_first}) {
      builder_.Add(made, result.vertices[edge.ends[is_end]].Oriented(is_end ? TopAbs_REVERSED : TopAbs_FORWARD));
    }
    made.Closed(edge.is_closed());
    return made;
  }

  bool share_surface(FaceId one, FaceId other) const {
    TopLoc_Location first, second;
    return BRep_Tool::Surface(result.faces[one], first) == BRep_Tool::Surface(result.faces[other], second) &&
           first == second;
  }

  void add_wires(FaceId id) {
    for (const Wire& wire : body_.faces[id].wires) {
      if (!has_new_edge(wire.uses)) {
        builder_.Add(result.faces[id], wire.shape);
        continue;
      }
      TopoDS_Shape made = wire.shape.EmptyCopied();
      for (const UseId use : wire.uses) {
        if (const TopoDS_Edge& edge = result.edges[body_.uses[use].edge]; !edge.IsNull()) {
          builder_.Add(made, edge.Oriented(body_.uses[use].orientation));
        }
      }
      made.Closed(wire.shape.Closed());
      builder_.Add(result.faces[id], made);
    }
  }
};

} // namespace

Assembled assemble(const Body& body) { return std::move(Assembler(body).result); }

} // namespace flexion::rebuild
