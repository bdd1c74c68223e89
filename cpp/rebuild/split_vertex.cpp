#include "split_vertex.h"

#include "corner.h"

#include <Geom2d_BezierCurve.hxx>
#include <NCollection_Array1.hxx>

namespace flexion::rebuild {
namespace {

// A face's corner at the vertex.
struct Wedge {
  FaceId face;
  UseId arriving, leaving;
};

// The wedges in order round the vertex, each leaving by the edge that the next arrives by. None if that fails.
std::vector<Wedge> wedges_at(const Body& body, VertexId vertex) {
  std::map<FaceId, std::vector<UseId>> arriving, leaving;
  for (const EdgeId id : body.vertices[vertex].edges) {
    const Edge& edge = body.edges[id];
    if (edge.is_closed()) {
      return {};
    }
    for (const UseId use : edge.uses) {
      const bool leaves = (edge.ends[0] == vertex) != body.uses[use].is_reversed();
      (leaves ? leaving : arriving)[body.uses[use].face].push_back(use);
    }
  }
  std::vector<Wedge> wedges;
  UseId next = arriving.begin()->second[0];
  do {
    const FaceId face = body.uses[next].face;
    const auto gap = [&](UseId use) {
      return (body.uv(use, body.uses[use].is_reversed()) - body.uv(next, !body.uses[next].is_reversed())).Modulus();
    };
    const std::vector<UseId>& ways = leaving[face];
    if (ways.empty() || wedges.size() == body.vertices[vertex].edges.size()) {
      return {};
    }
    const UseId way = *std::min_element(ways.begin(), ways.end(), [&](UseId a, UseId b) { return gap(a) < gap(b); });
    wedges.push_back({face, next, way});
    next = body.other_use(way);
  } while (next != wedges[0].arriving);
  return wedges.size() == body.vertices[vertex].edges.size() ? wedges : std::vector<Wedge>();
}

// The faces of the wedges from `from` round to `to`, both included.
std::vector<FaceId> faces_between(const std::vector<Wedge>& wedges, int from, int to) {
  std::vector<FaceId> faces{wedges[to].face};
  for (int k = from; k != to; k = (k + 1) % count_of(wedges)) {
    add_once(faces, wedges[k].face);
  }
  return faces;
}

// Whether a new edge `step` between a wedge's two edges would make them cross, as it does if it runs back along both.
bool makes_loop(const Change& change, const Wedge& wedge, const Vec& step) {
  const auto heading = [&](UseId id, bool at_end) {
    const Use& use = change.before.uses[id];
    const Vec along = change.before.direction(use.edge, at_end != use.is_reversed()) * (use.is_reversed() ? -1 : 1);
    return turned(along, change.motions[wedge.face]);
  };
  const Vec in = heading(wedge.arriving, true), out = heading(wedge.leaving, false);
  const double cosine = in.Dot(out);
  if (sine(in, out) < tolerance::TANGENT) {
    return cosine > 0 && step.Dot(in) < 0;
  }
  const double margin = tolerance::TANGENT * step.Modulus();
  return step.Dot(in) - cosine * step.Dot(out) < margin && step.Dot(out) - cosine * step.Dot(in) < margin;
}

// The edges that leave wedges `from` up to `to` go to the new vertex.
void divide(Body& body, const Body& old, VertexId vertex, const std::vector<Wedge>& wedges, int from, int to) {
  const VertexId twin = count_of(body.vertices);
  const EdgeId link = count_of(body.edges);
  body.vertices.push_back({{}, body.vertices[vertex].point, body.vertices[vertex].tolerance, {link}, true});
  for (int k = from; k != to; k = (k + 1) % count_of(wedges)) {
    const EdgeId id = body.uses[wedges[k].leaving].edge;
    std::vector<EdgeId>& edges = body.vertices[vertex].edges;
    edges.erase(std::find(edges.begin(), edges.end(), id));
    body.vertices[twin].edges.push_back(id);
    std::replace(body.edges[id].ends.begin(), body.edges[id].ends.end(), vertex, twin);
  }
  body.vertices[vertex].edges.push_back(link);
  body.edges.emplace_back().ends = {vertex, twin};
  for (const int k : {from, to}) {
    const Wedge& wedge = wedges[k];
    Use use{wedge.face, link, k == from ? TopAbs_FORWARD : TopAbs_REVERSED, {}};
    if (!body.uses[wedge.leaving].pcurve.IsNull()) {
      NCollection_Array1<gp_Pnt2d> poles(1, 2);
      poles.Init(old.uv(wedge.leaving, old.uses[wedge.leaving].is_reversed()));
      use.pcurve = new Geom2d_BezierCurve(poles);
    }
    const UseId id = count_of(body.uses);
    body.uses.push_back(use);
    body.edges[link].uses.push_back(id);
    body.faces[wedge.face].uses.push_back(id);
    for (Wire& wire : body.faces[wedge.face].wires) {
      if (const auto place = std::find(wire.uses.begin(), wire.uses.end(), wedge.leaving); place != wire.uses.end()) {
        wire.uses.insert(place, id);
      }
    }
  }
}

} // namespace

std::optional<VertexId> split_vertex(Change& change, VertexId vertex) {
  const std::vector<Wedge> wedges = wedges_at(change.before, vertex);
  const int count = count_of(wedges);
  std::optional<std::pair<int, int>> best;
  // A division that makes no loop comes first, and then the shortest.
  std::pair least(true, HUGE_VAL);
  for (int from = 0; from < count; ++from) {
    for (int to = from + 2; to < count && to - from < count - 1; ++to) {
      const std::optional<Vec> kept = Corner(change, vertex, faces_between(wedges, to, from)).place();
      const std::optional<Vec> added = Corner(change, vertex, faces_between(wedges, from, to)).place();
      if (!kept || !added) {
        continue;
      }
      const std::pair cost(makes_loop(change, wedges[from], *added - *kept) ||
                               makes_loop(change, wedges[to], *kept - *added),
                           distance(*kept, *added));
      if (cost < least) {
        best = {from, to}, least = cost;
      }
    }
  }
  if (!best) {
    return {};
  }
  if (least.first) {
    change.folded.insert(change.folded.end(), {wedges[best->first].face, wedges[best->second].face});
  }
  divide(change.after, change.before, vertex, wedges, best->first, best->second);
  divide(change.before, change.before, vertex, wedges, best->first, best->second);
  return count_of(change.after.vertices) - 1;
}

} // namespace flexion::rebuild
