#include "untangle.h"

#include "checks.h"
#include "clash.h"
#include "cut.h"
#include "merge.h"

#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>

#include <GProp_GProps.hxx>

#include <TopoDS_Iterator.hxx>

#include <set>

namespace flexion::rebuild {
namespace {

// Faces as a Body, each with the faces of the folded body that it is a piece of.
struct Pieces {
  Body body;
  std::vector<std::vector<FaceId>> origins;
};

// A piece bears the number of its first origin, so that a refusal names a face that the user knows.
Pieces pieces_of(const TopoDS_Shape& shape, const Lineage& lineage, const Body& folded) {
  const ShapeMap faces = map_of(shape, TopAbs_FACE);
  std::vector<std::vector<FaceId>> origins(faces.Extent());
  std::vector<int> numbers(faces.Extent());
  for (FaceId origin = count_of(folded.faces); origin-- > 0;) {
    for (const TopoDS_Shape& piece : lineage.faces[origin]) {
      if (const int index = faces.FindIndex(piece); index > 0) {
        origins[index - 1].push_back(origin);
        numbers[index - 1] = folded.faces[origin].number;
      }
    }
  }
  return {Body(shape, numbers), std::move(origins)};
}

std::set<std::pair<int, int>> neighbours_in(const Body& body) {
  std::set<std::pair<int, int>> pairs;
  for (const Edge& edge : body.edges) {
    const int one = body.faces[body.uses[edge.uses.front()].face].number;
    const int other = body.faces[body.uses[edge.uses.back()].face].number;
    if (one != other) {
      pairs.insert(std::minmax(one, other));
    }
  }
  return pairs;
}

class Untangler {
public:
  Untangler(Lineage& lineage, const Change& change, Probe& folded, std::vector<FaceId> at_fault, Watch& watch)
      : lineage_(lineage), change_(change), folded_(folded), at_fault_(std::move(at_fault)), watch_(watch) {}

  void run() {
    const Shapes kept = bounding_pieces();
    lineage_.arrive_at(joined(pieces_of(compound_of(kept), lineage_, change_.after).body));
    merge_level_faces(lineage_, change_, pieces_of(lineage_.shape, lineage_, change_.after).body);
    Body result = pieces_of(lineage_.shape, lineage_, change_.after).body;
    check(result);
    bool is_kept = result.faces.size() == change_.before.faces.size();
    for (FaceId face = 0; is_kept && face < count_of(result.faces); ++face) {
      is_kept = lineage_.faces[face].size() == 1 && lineage_.faces[face][0].IsSame(result.faces[face].shape);
    }
    lineage_.is_topology_kept = is_kept && !has_turned_face_ && neighbours_in(result) == neighbours_in(change_.after);
  }

private:
  Lineage& lineage_;
  const Change& change_;
  Probe& folded_;
  std::vector<FaceId> at_fault_;
  Watch& watch_;
  bool has_turned_face_ = false;

  [[noreturn]] void refuse(const std::string& cause) const { change_.after.refuse(cause, at_fault_); }

  // The pieces with material on just one side, each turned to face away from it.
  Shapes bounding_pieces() {
    Shapes all;
    for (const Shapes& shapes : lineage_.faces) {
      all.insert(all.end(), shapes.begin(), shapes.end());
    }
    const Pieces pieces = pieces_of(compound_of(all), lineage_, change_.after);
    const Body& body = pieces.body;
    const auto is_clear = [&](UseId use) { return !contains(at_fault_, pieces.origins[body.uses[use].face][0]); };
    const auto joins = [&](EdgeId id) {
      const std::vector<UseId>& uses = body.edges[id].uses;
      return uses.size() == 2 && is_clear(uses[0]) && is_clear(uses[1]);
    };
    Shapes kept(body.faces.size());
    for (const std::vector<FaceId>& group : connected_faces(body, joins)) {
      watch_.check();
      const std::optional<std::array<int, 2>> windings = windings_at(folded_, body, group);
      if (!windings) {
        body.refuse("{} would be left as a sliver", group);
      }
      const auto [behind, in_front] = *windings;
      for (const FaceId face : (behind > 0) != (in_front > 0) ? group : std::vector<FaceId>()) {
        kept[face] = behind > 0 ? TopoDS_Shape(body.faces[face].shape) : body.faces[face].shape.Reversed();
      }
    }
    credit_origins(pieces, kept);
    kept.erase(std::remove(kept.begin(), kept.end(), TopoDS_Shape()), kept.end());
    return kept;
  }

  // Where faces lie on each other, a piece comes from those that face its way. If none does, it has turned over.
  void credit_origins(const Pieces& pieces, const Shapes& kept) {
    const Body& folded = change_.after;
    std::vector<Shapes> upright(folded.faces.size()), turned(folded.faces.size());
    for (FaceId piece = 0; piece < count_of(kept); ++piece) {
      if (kept[piece].IsNull()) {
        continue;
      }
      const Face& face = pieces.body.faces[piece];
      const Uv uv = face.uses.empty() ? Uv() : pieces.body.uv(face.uses[0], 0.5);
      const Vec point = face.surface.at(uv);
      const Vec outward = face.surface.foot(point, uv).normal * (kept[piece].IsEqual(face.shape) ? 1 : -1);
      std::vector<FaceId> agreeing;
      for (const FaceId origin : pieces.origins[piece]) {
        if (!contains(at_fault_, origin) || folded_.foot(origin, point).normal.Dot(outward) > 0) {
          agreeing.push_back(origin);
        }
      }
      for (const FaceId origin : agreeing.empty() ? pieces.origins[piece] : agreeing) {
        (agreeing.empty() ? turned : upright)[origin].push_back(kept[piece]);
      }
    }
    for (FaceId origin = 0; origin < count_of(folded.faces); ++origin) {
      if (!upright[origin].empty() && !turned[origin].empty()) {
        folded.refuse("a feature would run off {}, and be left overhanging or roofed over", {origin});
      }
      has_turned_face_ = has_turned_face_ || !turned[origin].empty();
      lineage_.faces[origin] = turned[origin].empty() ? upright[origin] : turned[origin];
    }
  }

  TopoDS_Shape joined(const Body& body) const {
    if (body.faces.empty()) {
      refuse("nothing would be left of the solid once {} have passed each other");
    }
    for (EdgeId edge = 0; edge < count_of(body.edges); ++edge) {
      const std::vector<UseId>& uses = body.edges[edge].uses;
      if (uses.size() > 2 || body.uses[uses[0]].orientation == TopAbs_INTERNAL) {
        body.refuse("the solid would touch itself along a line on {}", body.faces_along(edge));
      }
    }
    if (!is_closed(body)) {
      refuse("{} would cross each other, and could not be joined into a solid");
    }
    Shapes shells;
    for (const std::vector<FaceId>& group : connected_faces(body, [](EdgeId) { return true; })) {
      Shapes faces;
      std::transform(group.begin(), group.end(), std::back_inserter(faces),
                     [&](FaceId face) { return body.faces[face].shape; });
      shells.push_back(shell_of(faces));
      shells.back().Closed(true);
    }
    check_shells(shells);
    return lineage_.shape.ShapeType() == TopAbs_SOLID ? solid_of(shells) : shells[0];
  }

  void check_shells(const Shapes& shells) const {
    if (const auto outer = shells.size() == 1 ? 1 : std::count_if(shells.begin(), shells.end(), is_outward);
        outer != 1) {
      refuse("the solid would fall into " + std::to_string(outer) + " pieces at {}");
    }
    if (count_of(shells) > map_of(change_.before.shape, TopAbs_SHELL).Extent()) {
      refuse("{} would close a void inside the solid");
    }
  }

  // Looks at the faces that the cutting has made, and marks them in `result`.
  void check(Body& result) const {
    const ShapeMap old_faces = map_of(change_.before.shape, TopAbs_FACE);
    for (FaceId id = 0; id < count_of(result.faces); ++id) {
      watch_.check();
      const Face& face = result.faces[id];
      if (old_faces.Contains(face.shape)) {
        continue;
      }
      for (TopoDS_Iterator child(face.shape); child.More(); child.Next()) {
        if (child.Value().ShapeType() == TopAbs_VERTEX) {
          result.refuse("the solid would touch itself in a point on {}", {id});
        }
      }
      if (!BRepCheck_Analyzer(face.shape).IsValid()) {
        result.refuse("{} would not be a valid face once it is cut", {id});
      }
      if (std::any_of(at_fault_.begin(), at_fault_.end(),
                      [&](FaceId origin) { return change_.after.faces[origin].number == face.number; })) {
        check_width(result, id);
        std::for_each(face.uses.begin(), face.uses.end(),
                      [&](UseId use) { result.edges[result.uses[use].edge].is_changed = true; });
      }
    }
    Probe probe(result);
    if (const std::vector<FaceId> clashing = clashing_faces(probe, nullptr, watch_); !clashing.empty()) {
      result.refuse("{} would touch or cross each other", clashing);
    }
    if (!is_closed(result) || !faces_outward(probe)) {
      refuse("{} would cross each other, and could not be joined into a solid");
    }
  }

  static void check_width(const Body& body, FaceId face) {
    GProp_GProps area, perimeter;
    BRepGProp::SurfaceProperties(body.faces[face].shape, area);
    BRepGProp::LinearProperties(body.faces[face].shape, perimeter);
    if (2 * area.Mass() < tolerance::SLIVER * perimeter.Mass()) {
      body.refuse("{} would be left as a sliver", {face});
    }
  }
};

} // namespace

void untangle(Lineage& lineage, const Change& change, Probe& folded, const std::vector<FaceId>& invalid,
              const std::vector<FaceId>& clashing, Watch& watch) {
  std::vector<FaceId> at_fault = invalid;
  std::for_each(clashing.begin(), clashing.end(), [&](FaceId face) { add_once(at_fault, face); });
  if (!is_closed(change.before)) {
    change.after.refuse("{} would cross each other, in a shape that is not a closed solid", at_fault);
  }
  cut_where_crossing(lineage, folded, invalid, clashing, watch);
  watch.reach(0.8);
  Untangler(lineage, change, folded, at_fault, watch).run();
}

} // namespace flexion::rebuild
