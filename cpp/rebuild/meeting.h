// Finds a point that several surfaces share, by damped Gauss-Newton on their signed distances.
//
// Where the surfaces leave the point free, it moves least. Tangent surfaces would leave it all but free across their
// line of contact, so their normals are made parallel too.
#pragma once

#include "surface.h"

#include <optional>
#include <utility>

namespace flexion::rebuild {

// Holds the point on a line in the parameters of one of the surfaces.
struct Pin {
  int surface = 0;
  Uv through, across;
};

struct Meeting {
  std::vector<const Surface*> surfaces;
  // Places in `surfaces`.
  std::vector<std::pair<int, int>> tangent_pairs;
  std::optional<Pin> pin;
  // The point is to be this far above every surface, as the centre of a ball that touches them is.
  double height = 0;
};

struct Spot {
  Vec point;
  // One on each surface.
  std::vector<Foot> feet;

  // How far the point is from the furthest surface.
  double miss() const;
  std::vector<Uv> uvs() const;
};

// `near` holds a guess at the point's parameters on each surface.
Spot spot_at(const Meeting& meeting, const Vec& point, const std::vector<Uv>& near);
// The best that is reached from `start`. Its miss tells whether the surfaces meet there.
Spot settle(const Meeting& meeting, const Vec& start, const std::vector<Uv>& near);
// How far a spot is from the meeting's pin, or 0 without one.
double off_pin(const Meeting& meeting, const Spot& spot);

// Linear equations in the step of a point, solved for the least step that best meets them.
class Equations {
public:
  // gradient · step + residual = 0
  void add(const Vec& gradient, double residual);
  Vec step() const;

private:
  std::array<Vec, 3> normal_matrix_;
  Vec right_side_;
};

} // namespace flexion::rebuild
