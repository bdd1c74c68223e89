#include "checks.h"

#include <BRepCheck_Analyzer.hxx>

namespace flexion::rebuild {

std::vector<FaceId> invalid_faces(const Change& change, const Assembled& assembled, Watch& watch) {
  std::vector<FaceId> invalid;
  for (FaceId face = 0; face < count_of(change.after.faces); ++face) {
    watch.check();
    if (change.after.is_changed(face) && !BRepCheck_Analyzer(assembled.faces[face]).IsValid() &&
        BRepCheck_Analyzer(change.before.faces[face].shape).IsValid()) {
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
