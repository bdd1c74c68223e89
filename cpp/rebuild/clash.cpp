#include "clash.h"

#include <gp_Lin.hxx>

namespace flexion::rebuild {
namespace {

constexpr int ROW = GRID_CELLS + 1;
constexpr int MOST_DESCENT_STEPS = 40;

// In rising order.
enum class Contact { None, Touching, Crossing };

Contact contact_of_edge(Probe& probe, EdgeId id, FaceId face) {
  const Body& body = probe.body();
  const Edge& edge = body.edges[id];
  // An edge that starts on the face's boundary may run close to that for a while, as a fillet's does.
  const bool is_attached = contains(body.faces_at(edge.ends[0]), face) || contains(body.faces_at(edge.ends[1]), face);
  if (is_attached && body.steps_along(id) == 1 && body.faces[face].surface.kind() == SurfaceKind::Plane &&
      std::abs(body.direction(id, 0).Dot(body.faces[face].surface.frame().Direction().XYZ())) > 0.5) {
    return Contact::None;
  }
  Contact worst = Contact::None;
  for (const Hit& hit : probe.hits(
           face, [&](double share) { return body.point(id, share); }, body.steps_along(id))) {
    const auto is_at = [&](VertexId end) {
      return contains(body.faces_at(end), face) &&
             distance(hit.point, body.vertices[end].point) < tolerance::SLIVER + body.vertices[end].tolerance;
    };
    if ((hit.winding || !is_attached) && !is_at(edge.ends[0]) && !is_at(edge.ends[1])) {
      worst = std::max(worst, hit.is_through && hit.winding ? Contact::Crossing : Contact::Touching);
    }
  }
  return worst;
}

// Whether two surfaces can cross in a loop that meets no edge, not even a seam.
bool may_cross_in_loop(const Surface& one, const Surface& other) {
  if (one.kind() > other.kind()) {
    return may_cross_in_loop(other, one);
  }
  if (other.kind() == SurfaceKind::Other || other.kind() == SurfaceKind::Sphere) {
    return true;
  }
  const bool is_parallel = sine(one.frame().Direction().XYZ(), other.frame().Direction().XYZ()) < tolerance::PARALLEL;
  if (one.kind() == SurfaceKind::Plane) {
    return other.kind() == SurfaceKind::Torus && !is_parallel;
  }
  const bool is_coaxial = gp_Lin(one.frame().Axis()).Distance(other.frame().Location()) < tolerance::NOISE;
  return !is_parallel || !(is_coaxial || other.kind() == SurfaceKind::Cylinder);
}

// Looks over the grid of one face for where it dips into another.
class LoopSearch {
public:
  LoopSearch(Probe& probe, FaceId gridded, FaceId other)
      : probe_(probe), gridded_(gridded), other_(other), grid_(probe.grid(gridded)) {}

  Contact run() {
    Bnd_Box near = probe_.face_box(other_);
    near.Enlarge(near.GetGap() + grid_.spacing);
    for (const Vec& point : grid_.points) {
      feet_.push_back(near.IsOut(gp_Pnt(point)) ? Foot{{}, {}, 0, HUGE_VAL} : probe_.foot(other_, point));
    }
    Contact worst = Contact::None;
    for (int index = 0; index < ROW * ROW && worst != Contact::Crossing; ++index) {
      if (feet_[index].distance <= grid_.spacing && feet_[index].distance > tolerance::NOISE) {
        worst = std::max(worst, contact_near(index));
      }
    }
    return worst;
  }

private:
  Probe& probe_;
  FaceId gridded_, other_;
  const Probe::Grid& grid_;
  std::vector<Foot> feet_;

  Vec at(const Uv& uv) const { return probe_.body().faces[gridded_].surface.at(uv); }

  Contact contact_near(int index) {
    const int column = index % ROW, row = index / ROW;
    bool is_lowest = true;
    for (const auto& [exists, next] : {std::pair(column > 0, index - 1), std::pair(column < GRID_CELLS, index + 1),
                                       std::pair(row > 0, index - ROW), std::pair(row < GRID_CELLS, index + ROW)}) {
      if (!exists) {
        continue;
      }
      const bool is_beyond = feet_[next].height * feet_[index].height < 0 && feet_[next].distance > tolerance::NOISE;
      if (is_beyond && contact_between(grid_.uv(index), grid_.uv(next)) == Contact::Crossing) {
        return Contact::Crossing;
      }
      is_lowest = is_lowest && !is_beyond && feet_[next].distance >= feet_[index].distance;
    }
    return is_lowest ? contact_between(grid_.uv(index), deepest_from(index)) : Contact::None;
  }

  // A pattern search, which stops as soon as it is clearly through, or too high to get there.
  Uv deepest_from(int index) {
    const double side = feet_[index].height < 0 ? -1 : 1;
    Uv uv = grid_.uv(index);
    double height = feet_[index].distance, stride = 0.5;
    const Uv cell = (grid_.box.high - grid_.box.low) / GRID_CELLS;
    for (int count = 0; count < MOST_DESCENT_STEPS && height > -tolerance::SLIVER; ++count) {
      const double was = height;
      for (const Uv& step : {Uv(cell.X(), 0), Uv(-cell.X(), 0), Uv(0, cell.Y()), Uv(0, -cell.Y())}) {
        const Uv trial = grid_.box.clamped(uv + step * stride);
        const Foot foot = probe_.foot(other_, at(trial));
        if (const double there = std::copysign(foot.distance, side * foot.height); there < height - tolerance::EXACT) {
          uv = trial, height = there;
        }
      }
      stride /= height < was ? 1 : 2;
      if (height > 4 * stride * grid_.spacing || stride * grid_.spacing < tolerance::SLIVER) {
        break;
      }
    }
    return uv;
  }

  Contact contact_between(const Uv& from, const Uv& to) {
    Contact worst = Contact::None;
    for (const Hit& hit : probe_.hits(
             other_, [&](double share) { return at(between(from, to, share)); }, 1)) {
      const Uv uv = probe_.body().faces[gridded_].surface.foot(hit.point, from).uv;
      if (hit.winding && probe_.outline(gridded_).winding(uv).value_or(0) != 0) {
        worst = std::max(worst, hit.is_through ? Contact::Crossing : Contact::Touching);
      }
    }
    return worst;
  }
};

Contact contact_inside(Probe& probe, FaceId one, FaceId other) {
  const Body& body = probe.body();
  // A spline is slow to find feet on, and a plane needs no grid. Of two others, the smaller has the finer grid.
  const auto rank = [&](FaceId face) {
    const SurfaceKind kind = body.faces[face].surface.kind();
    return std::tuple(kind != SurfaceKind::Other, kind == SurfaceKind::Plane, probe.face_box(face).SquareExtent());
  };
  const Contact contact =
      rank(one) < rank(other) ? LoopSearch(probe, one, other).run() : LoopSearch(probe, other, one).run();
  // Tangent neighbours are within noise of each other for some way from their edge.
  return contact == Contact::Touching && contains(body.neighbours(one), other) ? Contact::None : contact;
}

} // namespace

Bnd_Box gained_box(Probe& after, Probe* before, FaceId id) {
  const Body& body = after.body();
  const Face& face = body.faces[id];
  if (!body.is_changed(id)) {
    return {};
  }
  if (!before || face.has_new_surface || face.surface.kind() != SurfaceKind::Plane) {
    return after.face_box(id);
  }
  Bnd_Box box;
  for (const UseId use : face.uses) {
    if (const EdgeId edge = body.uses[use].edge; body.edges[edge].is_changed) {
      box.Add(after.edge_box(edge));
      box.Add(before->edge_box(edge));
    }
  }
  return box;
}

std::vector<FaceId> clashing_faces(Probe& after, Probe* before, Watch& watch) {
  const Body& body = after.body();
  std::vector<FaceId> clashing;
  const auto judge = [&](const std::vector<FaceId>& faces, const auto& contact_in) {
    const Contact contact = contact_in(after);
    if (contact != Contact::None && (!before || contact_in(*before) < contact)) {
      std::for_each(faces.begin(), faces.end(), [&](FaceId face) { add_once(clashing, face); });
    }
  };
  std::vector<EdgeId> changed_edges, all_edges;
  for (EdgeId edge = 0; edge < count_of(body.edges); ++edge) {
    if (!body.edges[edge].curve.IsNull()) {
      all_edges.push_back(edge);
      body.edges[edge].is_changed ? changed_edges.push_back(edge) : void();
    }
  }
  std::vector<Bnd_Box> gains;
  for (FaceId face = 0; face < count_of(body.faces); ++face) {
    gains.push_back(gained_box(after, before, face));
  }
  for (FaceId face = 0; face < count_of(body.faces); ++face) {
    watch.check();
    for (const EdgeId edge : gains[face].IsVoid() ? changed_edges : all_edges) {
      if (after.edge_box(edge).IsOut(body.edges[edge].is_changed ? after.face_box(face) : gains[face])) {
        continue;
      }
      if (std::vector<FaceId> faces = body.faces_along(edge); !contains(faces, face)) {
        faces.push_back(face);
        judge(faces, [&](Probe& probe) { return contact_of_edge(probe, edge, face); });
      }
    }
    for (FaceId other = 0; other < count_of(body.faces) && !gains[face].IsVoid(); ++other) {
      const bool is_done = other < face && !gains[other].IsOut(after.face_box(face));
      if (other != face && !is_done && !gains[face].IsOut(after.face_box(other)) &&
          may_cross_in_loop(body.faces[face].surface, body.faces[other].surface)) {
        judge({face, other}, [&](Probe& probe) { return contact_inside(probe, face, other); });
      }
    }
  }
  return clashing;
}

} // namespace flexion::rebuild
