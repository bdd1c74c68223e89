// A face's boundary in its surface's parameters, and how often it winds round a point.
//
// A sound face's boundary winds once round its inside and not at all round the rest. One that has folded may wind
// backwards, or twice. The curves are followed exactly near the point, so only the margin limits the answer.
#pragma once

#include "body.h"

#include <optional>

namespace flexion::rebuild {

class Outline {
public:
  Outline(const Body& body, FaceId face);

  // Summed over the periods of the surface. Nothing if the point is on the boundary, noise aside.
  std::optional<int> winding(const Uv& uv) const;
  // A point that the boundary winds round once. Nothing if the face is too narrow to hold one.
  std::optional<Uv> inner_point() const;

private:
  // Part of an edge, in the direction of the boundary.
  struct Piece {
    UseId use;
    std::array<double, 2> shares;
    Uv from, middle, to;
  };
  struct Loop {
    UvBox box;
    std::vector<Piece> pieces;
  };

  Piece piece(UseId use, double from_share, double to_share, const Uv& from, const Uv& to) const;
  // The angle that a piece spans as seen from `uv`. `scale` turns parameters into lengths.
  std::optional<double> angle(const Piece& piece, const Uv& uv, const Uv& scale, int depth) const;

  const Body& body_;
  const Surface& surface_;
  std::vector<Loop> loops_;
  UvBox box_;
};

} // namespace flexion::rebuild
