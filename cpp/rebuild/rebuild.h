// Rebuilds a shape on new surfaces for some of its faces.
//
// The surfaces come first, then the vertices where they meet, then the edges between those, all with the old topology.
// If that boundary is sound it is the result. If it folds through itself, it is cut where it crosses, and what
// encloses material is kept. docs/rebuilding.md gives the method and its limits.
//
// The result is valid or is refused. The given shape is never altered, and shares all that did not change.
// Instances that are edited alike are rebuilt once and stay instances, and a pose changes only a location.
#pragma once

#include <BRepTools_History.hxx>
#include <TopoDS_Shape.hxx>
#include <gp_Dir.hxx>
#include <gp_Pnt.hxx>
#include <gp_Trsf.hxx>

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace flexion::rebuild {

enum class SurfaceKind { Plane, Cylinder, Cone, Sphere, Torus, Other };

// A face's surface as flexion recognises it, however it is stored.
struct Description {
  SurfaceKind kind = SurfaceKind::Other;
  // For a cone, the apex and the direction in which it widens.
  gp_Pnt point;
  gp_Dir direction;
  // The radius or the half-angle, and a torus's minor radius.
  std::array<double, 2> sizes{};
};

// Faces, edges and vertices are numbered from 0, in TopExp::MapShapes order.
struct FaceEdit {
  int face = 0;
  gp_Trsf motion;
  std::array<double, 2> sizes{};
  // The new radius of a spline fillet, or 0 to keep it. Such a fillet follows its faces with or without an edit.
  double fillet_radius = 0;
  // For a cylinder that is drafted, the cone on its axis that it becomes. It then has no other change.
  std::optional<Description> cone;
};

// The faces from `first` up to `end`, which are whole solids, move as one once they have been edited.
struct Pose {
  int first = 0, end = 0;
  gp_Trsf motion;
};

struct Options {
  // Skips the checks of faces and between faces. The result may then cross itself.
  bool is_preview = false;
  // Is told the share of the work that is done, and returns false to cancel.
  std::function<bool(double)> proceed;
};

// For each old number, the new ones: none if it is gone, several if it was cut.
using Successors = std::vector<std::vector<int>>;

// The faces that are new, in a compound, and the numbers that its faces, edges and vertices have in the whole shape.
struct Patch {
  TopoDS_Shape shape;
  std::vector<int> faces, edges, vertices;
};

struct Rebuilt {
  TopoDS_Shape shape;
  Handle(BRepTools_History) history;
  // Every face has its old number and its old neighbours, though a vertex of four faces may have become an edge.
  bool is_topology_kept = true;
  // There is a patch if every face, edge and vertex has kept its number, and otherwise there are successors.
  Patch patch;
  Successors faces, edges, vertices;
};

// Thrown where there is no valid result. The cause is a sentence that names the faces.
struct Refusal {
  std::string cause;
  std::vector<int> faces;
};

// Thrown when `Options::proceed` returns false.
struct Cancelled {};

class Index;

// `surfaces` describes every face of the indexed shape before the edits.
Rebuilt rebuild(const Index& index, const std::vector<Description>& surfaces, const std::vector<FaceEdit>& edits,
                const std::vector<Pose>& poses, const Options& options);

} // namespace flexion::rebuild
