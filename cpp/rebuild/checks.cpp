#include "checks.h"

#include "clash.h"

#include <BRepCheck_Analyzer.hxx>
#include <BRep_Builder.hxx>
#include <TopExp_Explorer.hxx>

namespace flexion::rebuild {

namespace {

// The face without the holes that are clear of its change. Checking takes time for every pair of holes.
TopoDS_Shape near_change(Probe& after, Probe& before, FaceId id, const TopoDS_Face& shape) {
  const Body& body = after.body();
  const Bnd_Box gained = gained_box(after, &before, id);
  const std::vector<Wire>& wires = body.faces[id].wires;
  if (wires.size() < 3 || body.faces[id].surface.kind() != SurfaceKind::Plane) {
    return shape;
  }
  TopoDS_Shape near = shape.EmptyCopied();
  TopExp_Explorer made(shape, TopAbs_WIRE);
  for (const Wire& wire : wires) {
    Bnd_Box box;
    for (const UseId use : wire.uses) {
      box.Add(after.edge_box(body.uses[use].edge));
      box.Add(before.edge_box(body.uses[use].edge));
    }
    if (body.faces[id].has_new_surface || !box.IsOut(gained)) {
      BRep_Builder().Add(near, made.Current());
    }
    made.Next();
  }
  return near;
}

} // namespace

std::vector<FaceId> invalid_faces(Probe& after, Probe& before, const Assembled& assembled, Watch& watch) {
  std::vector<FaceId> invalid;
  for (FaceId face = 0; face < count_of(after.body().faces); ++face) {
    watch.check();
    if (after.body().is_changed(face) &&
        !BRepCheck_Analyzer(near_change(after, before, face, assembled.faces[face])).IsValid() &&
        BRepCheck_Analyzer(before.body().faces[face].shape).IsValid()) {
      invalid.push_back(face);
    }
  }
  return invalid;
}

bool is_closed(const Body& body) {
  return std::all_of(body.edges.begin(), body.edges.end(), [&](const Edge& edge) {
    return edge.is_degenerate ||
           (edge.uses.size() == 2 && body.uses[edge.uses[0]].is_reversed() != body.uses[edge.uses[1]].is_reversed());
  });
}

bool faces_outward(Probe& probe) {
  const auto shells = connected_faces(probe.body(), [](EdgeId) { return true; });
  return std::all_of(shells.begin(), shells.end(), [&](const std::vector<FaceId>& shell) {
    return windings_at(probe, probe.body(), shell) == std::array{1, 0};
  });
}

std::vector<std::vector<FaceId>> connected_faces(const Body& body, const std::function<bool(EdgeId)>& joins) {
  std::vector<std::vector<FaceId>> groups;
  std::vector<bool> is_taken(body.faces.size());
  for (FaceId first = 0; first < count_of(body.faces); ++first) {
    if (is_taken[first]) {
      continue;
    }
    std::vector<FaceId>& group = groups.emplace_back(1, first);
    is_taken[first] = true;
    for (std::size_t next = 0; next < group.size(); ++next) {
      for (const UseId use : body.faces[group[next]].uses) {
        for (const UseId side : body.edges[body.uses[use].edge].uses) {
          if (const FaceId face = body.uses[side].face; !is_taken[face] && joins(body.uses[use].edge)) {
            is_taken[face] = true;
            group.push_back(face);
          }
        }
      }
    }
    std::sort(group.begin(), group.end());
  }
  return groups;
}

std::optional<std::array<int, 2>> windings_at(Probe& probe, const Body& body, const std::vector<FaceId>& group) {
  for (const FaceId face : group) {
    if (const std::optional<Uv> uv = Outline(body, face).inner_point()) {
      const Surface& surface = body.faces[face].surface;
      if (const auto windings = probe.windings_across(surface.at(*uv), surface.foot(surface.at(*uv), *uv).normal)) {
        return windings;
      }
    }
  }
  return {};
}

} // namespace flexion::rebuild
