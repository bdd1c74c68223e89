// A body before and after its edits, and the stages that lead from one to the other with the topology kept.
#pragma once

#include "body.h"
#include "watch.h"

#include <map>

namespace flexion::rebuild {

// An id means the same thing in both bodies.
struct Change {
  Body before, after;
  // For each face, the rigid part of its change.
  std::vector<gp_Trsf> motions;
  // The faces along edges that have shrunk to nothing or now run backwards. If there are any, the topology changes.
  std::vector<FaceId> folded;

  // Whether the edge is a seam, is free, or only divides one smooth surface, so that its faces do not say where it
  // runs.
  bool is_seam(EdgeId edge) const;
  // No motion, and then those of `faces`: the ones that might carry a vertex or an edge between them.
  std::vector<gp_Trsf> motions_of(const std::vector<FaceId>& faces) const;
  bool has_new_surface(const std::vector<FaceId>& faces) const;
  bool has_spline(const std::vector<FaceId>& faces) const;
  // How much worse an old vertex or edge may fit `faces`, and still be carried rather than solved for.
  double slack(const std::vector<FaceId>& faces, bool are_tangent) const;
};

// In the body's own coordinates.
struct BodyEdits {
  std::vector<Description> surfaces;
  std::map<FaceId, FaceEdit> edits;
};

// The stages, in order.

// Stores as planes, cylinders and so on those faces near the edits that are such, but were written as splines.
void simplify_surfaces(Body& body, const BodyEdits& edits);
Change move_surfaces(Body body, const BodyEdits& edits);
// Makes anew the spline fillets that no longer fit their faces.
void roll_blends(Change& change, const BodyEdits& edits, Watch& watch);
void place_vertices(Change& change, Watch& watch);
void trace_edges(Change& change, Watch& watch);
// Lengthens the splines whose faces now reach past their ends.
void extend_surfaces(Change& change);

} // namespace flexion::rebuild
