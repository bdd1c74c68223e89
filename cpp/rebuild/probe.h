// Finds where a curve meets a face, from the sign of the curve's height above the face's surface.
//
// The curve is halved until each part is clear of the surface or passes it once. A part is clear if it is outside the
// face's box, if it is shorter than its ends are high, or if its height is so nearly linear that it cannot dip to zero.
#pragma once

#include "outline.h"

#include <Bnd_Box.hxx>

namespace flexion::rebuild {

// Cells along each side of the grid of points that stands for a curved face.
constexpr int GRID_CELLS = 10;

struct Hit {
  Vec point;
  Foot foot;
  // Whether the curve passes through the surface, rather than only reaching it.
  bool is_through = false;
  // Of the face's outline, as `Outline::winding` gives it. Never 0.
  std::optional<int> winding;
};

// A point for each share of the way from 0 to 1.
using Path = std::function<Vec(double)>;

// A body with the boxes, grids and outlines of its faces, each made when it is first needed.
class Probe {
public:
  explicit Probe(const Body& body) : body_(body), faces_(body.faces.size()), edge_boxes_(body.edges.size()) {}

  const Body& body() const { return body_; }
  const Bnd_Box& edge_box(EdgeId edge);
  const Bnd_Box& face_box(FaceId face);
  const Outline& outline(FaceId face);

  struct Grid {
    UvBox box;
    // Row by row, u fastest.
    std::vector<Vec> points;
    // The longest side of a cell, and how far the surface strays from the points' own box.
    double spacing = 0, bulge = 0;

    Uv uv(int index) const;
  };
  const Grid& grid(FaceId face);

  // Needs no guess at the parameters. A spline ends where its face's grid does.
  Foot foot(FaceId face, const Vec& point);
  // `path` turns little within each of `steps` even steps.
  std::vector<Hit> hits(FaceId face, const Path& path, int steps);

  // How often the whole boundary winds round the points just behind and just in front of `point`: 1 in the material of
  // a sound solid, and 0 outside it. Nothing if no two rays agree.
  std::optional<std::array<int, 2>> windings_across(const Vec& point, const Vec& normal);

private:
  struct Known {
    std::optional<Bnd_Box> box;
    std::optional<Grid> grid;
    std::optional<Outline> outline;
  };

  std::optional<std::array<int, 2>> windings_along(const Vec& point, const Vec& direction);

  const Body& body_;
  std::vector<Known> faces_;
  std::vector<std::optional<Bnd_Box>> edge_boxes_;
};

} // namespace flexion::rebuild
