// Spline fillets of one radius, which are made anew when the faces that they join move or the radius changes.
//
// Such a fillet is the trace of a ball that rolls on two faces. A spline face is taken for one if it is tangent to two
// surfaces along two of its sides, and the ball that touches all three has the same radius all along it.
#pragma once

#include "change.h"

#include <optional>

namespace flexion::rebuild {

struct Blend {
  FaceId face = 0;
  // The uses of the faces that the ball rolls on, and the fillet's cross parameter at each, the lower first.
  std::array<UseId, 2> supports{};
  std::array<double, 2> sides{};
  // Which parameter runs along the fillet: 1 for u, 2 for v.
  int along = 1;
  double first = 0, last = 0;
  bool is_closed = false;
  // The height of the ball's centre above all three faces: the radius, negative if the fillet is convex.
  double height = 0;

  // Midway between the sides.
  Uv uv(double share) const;
};

std::optional<Blend> blend_of(const Body& body, FaceId face);

// The ball's centre in the old body, a share of the way along.
Vec centre_of(const Body& body, const Blend& blend, double share);

// The trace of a ball at `height` on the new supports, with much the same parameters as the old fillet.
// It reaches a little further on every side. Nothing if the ball does not fit.
std::optional<Surface> rolled(const Change& change, const Blend& blend, double height);

} // namespace flexion::rebuild
