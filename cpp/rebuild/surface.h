// A face's surface without its boundary, seen as a signed distance: the one thing that the rebuild asks of it.
#pragma once

#include "rebuild.h"
#include "vectors.h"

#include <Geom_Surface.hxx>
#include <gp_Ax3.hxx>

namespace flexion::rebuild {

// The point of a surface that is nearest to a given one.
struct Foot {
  Uv uv;
  // Out of the material.
  Vec normal;
  // How far the given point is along the normal.
  double height = 0;
  // More than the height only where the search stopped short.
  double distance = 0;
};

struct UvBox {
  Uv low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL};

  void add(const Uv& uv);
  Uv at(double u_share, double v_share) const;
  Uv clamped(const Uv& uv) const;
};

class Surface {
public:
  Surface() = default;
  // `is_reversed` if the geometry's own normal points into the material.
  Surface(const Handle(Geom_Surface)& geometry, bool is_reversed);

  // A cone has two sheets, and so has a torus that crosses its axis. `inside` lies on the one that is meant.
  void choose_sheet(const Uv& inside);

  SurfaceKind kind() const { return kind_; }
  const Handle(Geom_Surface)& geometry() const { return geometry_; }
  bool is_reversed() const { return is_reversed_; }
  // Not for `SurfaceKind::Other`.
  const gp_Ax3& frame() const { return frame_; }
  std::array<double, 2> sizes() const;
  Vec apex() const;

  Vec at(const Uv& uv) const;
  std::array<Vec, 2> tangents(const Uv& uv) const;
  // Periodic parameters come out nearest to `near`. A spline is searched from there, and continues past its boundary
  // unless it is kept `within` a box.
  Foot foot(const Vec& point, const Uv& near, const UvBox* within = nullptr) const;
  // The radius of the tightest bend at `uv`; huge on a plane.
  double bend_radius(const Uv& uv) const;
  UvBox bounds() const;
  // 0 for a parameter that does not repeat.
  Uv periods() const;
  // Whether `point` is an apex or a pole, where u means nothing.
  bool is_on_axis(const Vec& point) const;
  // Whether both are one plane, cylinder, cone, sphere or torus near `point`, noise aside.
  bool coincides(const Surface& other, const Vec& point) const;

  // These keep the parameters' meaning, so that an old (u, v) is a good guess at a new one.
  Surface moved(const gp_Trsf& motion) const;
  // A cone keeps its apex.
  Surface resized(const std::array<double, 2>& sizes) const;

private:
  Foot plain_foot(const Vec& point, const Uv& near) const;
  Foot searched_foot(const Vec& point, const Uv& near, const UvBox* within) const;
  Surface with_geometry(const Handle(Geom_Surface)& geometry) const;

  Handle(Geom_Surface) geometry_;
  SurfaceKind kind_ = SurfaceKind::Other;
  bool is_reversed_ = false;
  gp_Ax3 frame_;
  // The profile that turns about the axis: a line at `slope_` or a circle of `tube_`, starting `ring_` from the axis.
  double ring_ = 0, slope_ = 0, tube_ = 0;
  // -1 where the face's part of the profile is beyond the axis.
  double sheet_ = 1;
};

} // namespace flexion::rebuild
