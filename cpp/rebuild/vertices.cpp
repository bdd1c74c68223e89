// Places the vertices of the faces that have new surfaces.
//
// A vertex with three true edges is fixed by its surfaces. One that only ends a seam is free to slide, so it is placed
// afterwards, where it keeps that seam straight.
#include "corner.h"
#include "poles.h"
#include "split_vertex.h"

#include <deque>

namespace flexion::rebuild {
namespace {

class Placer {
public:
  Placer(Change& change, Watch& watch) : change_(change), watch_(watch) {}

  void place_all() {
    std::vector<VertexId> free;
    for (const VertexId vertex : on_new_surfaces()) {
      for (const EdgeId edge : change_.before.vertices[vertex].edges) {
        change_.before.require_closed_at(edge);
      }
      is_free(vertex) ? free.push_back(vertex) : place_fixed(vertex);
    }
    aim_poles(change_, [&](VertexId vertex) { return is_placed(vertex); });
    // A closed spline has only the one seam, so such a seam leads the others.
    std::stable_partition(free.begin(), free.end(), [&](VertexId vertex) { return has_spline(vertex); });
    follow_seams();
    for (const VertexId vertex : free) {
      if (!is_placed(vertex)) {
        place_free(vertex, own_seam(vertex), {});
        follow_seams();
      }
    }
  }

private:
  Change& change_;
  Watch& watch_;
  std::vector<bool> is_placed_;
  // Placed, but their seams are not yet followed.
  std::deque<VertexId> leaders_;

  bool is_placed(VertexId vertex) const { return vertex < count_of(is_placed_) && is_placed_[vertex]; }
  bool has_spline(VertexId vertex) const { return change_.has_spline(change_.before.faces_at(vertex)); }

  std::vector<VertexId> on_new_surfaces() const {
    const Body& body = change_.after;
    std::vector<VertexId> found;
    for (const Use& use : body.uses) {
      if (body.faces[use.face].has_new_surface) {
        found.insert(found.end(), body.edges[use.edge].ends.begin(), body.edges[use.edge].ends.end());
      }
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

  bool is_free(VertexId vertex) const {
    int true_edges = 0;
    for (const EdgeId id : change_.before.vertices[vertex].edges) {
      const Edge& edge = change_.before.edges[id];
      true_edges += edge.is_degenerate || change_.is_seam(id) ? 0 : 1 + edge.is_closed();
    }
    return true_edges < 3;
  }

  void put(VertexId id, const Vec& point) {
    Vertex& vertex = change_.after.vertices[id];
    if (distance(point, vertex.point) > tolerance::EXACT / 2) {
      vertex.point = point;
      vertex.is_changed = true;
    }
    is_placed_.resize(change_.after.vertices.size());
    is_placed_[id] = true;
    leaders_.push_back(id);
  }

  [[noreturn]] void refuse_at(VertexId vertex) const {
    change_.before.refuse(has_spline(vertex) ? "{} no longer meet, for a spline face cannot change its shape"
                                             : "{} no longer meet",
                          change_.before.faces_at(vertex));
  }

  void place_fixed(VertexId vertex) {
    watch_.check();
    if (const std::optional<Vec> point = Corner(change_, vertex, change_.before.faces_at(vertex)).place()) {
      return put(vertex, *point);
    }
    const std::optional<VertexId> twin = split_vertex(change_, vertex);
    if (!twin) {
      refuse_at(vertex);
    }
    place_fixed(vertex);
    place_fixed(*twin);
  }

  void place_free(VertexId vertex, const std::optional<EdgeEnd>& seam, const Uv& shift) {
    watch_.check();
    Corner corner(change_, vertex, change_.before.faces_at(vertex));
    if (seam && !change_.before.is_pole(vertex, change_.before.uses[seam->use].face)) {
      corner.pin_to(*seam, shift);
    }
    const std::optional<Vec> point = corner.place();
    point ? put(vertex, *point) : refuse_at(vertex);
  }

  // The seam that a vertex keeps to if no other vertex has moved it: that of a spline, or else of a curved face.
  std::optional<EdgeEnd> own_seam(VertexId vertex) const {
    const Body& body = change_.before;
    std::optional<EdgeEnd> best;
    for (const EdgeId id : body.vertices[vertex].edges) {
      const Edge& edge = body.edges[id];
      if (change_.is_seam(id) && (!best || body.surface_of(edge.uses[0]).kind() > body.surface_of(best->use).kind())) {
        best = EdgeEnd{edge.uses[0], edge.ends[0] != vertex};
      }
    }
    return best;
  }

  void follow_seams() {
    const Body &before = change_.before, &after = change_.after;
    for (; !leaders_.empty(); leaders_.pop_front()) {
      const VertexId leader = leaders_.front();
      for (const EdgeId id : before.vertices[leader].edges) {
        const Edge& edge = before.edges[id];
        const int far = edge.ends[0] == leader;
        const VertexId follower = edge.ends[far];
        const UseId use = edge.uses[0];
        if (is_placed(follower) || !change_.is_seam(id) || !is_free(follower) ||
            before.is_pole(leader, before.uses[use].face)) {
          continue;
        }
        const Uv was = before.surface_of(use).foot(before.vertices[leader].point, before.uv(use, 1 - far)).uv;
        const Uv shift = after.surface_of(use).foot(after.vertices[leader].point, was).uv - was;
        const Uv along = unit(before.uv(use, 0.5) - before.uv(use, far));
        if (std::abs(shift.Crossed(along)) > tolerance::EXACT || change_.has_new_surface(before.faces_at(follower))) {
          place_free(follower, EdgeEnd{use, far}, shift);
        }
      }
    }
  }
};

} // namespace

void place_vertices(Change& change, Watch& watch) { Placer(change, watch).place_all(); }

} // namespace flexion::rebuild
