#include "surface.h"

#include <GeomAdaptor_Surface.hxx>
#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <gp_Cone.hxx>
#include <gp_Cylinder.hxx>
#include <gp_Lin.hxx>
#include <gp_Pln.hxx>
#include <gp_Sphere.hxx>
#include <gp_Torus.hxx>

namespace flexion::rebuild {
namespace {

constexpr int MOST_SEARCH_STEPS = 30;
constexpr int MOST_HALVINGS = 8;
// The radius of a bend that is none.
constexpr double FLAT = 1e9;
// Where a spline's side shrinks to a point, its normal is taken this share of the way to its middle.
constexpr double OFF_POLE = 1e-5;

Handle(Geom_Surface) untrimmed(const Handle(Geom_Surface)& geometry) {
  const auto trimmed = Handle(Geom_RectangularTrimmedSurface)::DownCast(geometry);
  return trimmed.IsNull() ? geometry : trimmed->BasisSurface();
}

// A point of a surface, with the first and second derivatives there. On a spline they cost little more than the point.
struct Derivatives {
  Uv uv;
  gp_Pnt at;
  gp_Vec du, dv, duu, dvv, duv;

  Derivatives(const Geom_Surface& surface, const Uv& uv) : uv(uv) {
    surface.D2(uv.X(), uv.Y(), at, du, dv, duu, dvv, duv);
  }
};

// Newton's step towards the foot of `point`; Gauss-Newton's where the point is too far for that to descend.
Uv step_to_foot(const Derivatives& from, const Vec& point) {
  const auto& [uv, at, du, dv, duu, dvv, duv] = from;
  const gp_Vec offset(at, point);
  double uu = du.Dot(du) - offset.Dot(duu), mixed = du.Dot(dv) - offset.Dot(duv), vv = dv.Dot(dv) - offset.Dot(dvv);
  if (uu <= 0 || uu * vv <= mixed * mixed) {
    uu = du.Dot(du) + tolerance::ZERO, mixed = du.Dot(dv), vv = dv.Dot(dv) + tolerance::ZERO;
  }
  const double determinant = uu * vv - mixed * mixed, along_u = offset.Dot(du), along_v = offset.Dot(dv);
  return determinant > 0 ? Uv(vv * along_u - mixed * along_v, uu * along_v - mixed * along_u) / determinant : Uv();
}

} // namespace

void UvBox::add(const Uv& uv) {
  low = {std::min(low.X(), uv.X()), std::min(low.Y(), uv.Y())};
  high = {std::max(high.X(), uv.X()), std::max(high.Y(), uv.Y())};
}

Uv UvBox::at(double u_share, double v_share) const {
  return {between(low.X(), high.X(), u_share), between(low.Y(), high.Y(), v_share)};
}

Uv UvBox::clamped(const Uv& uv) const {
  return {std::clamp(uv.X(), low.X(), high.X()), std::clamp(uv.Y(), low.Y(), high.Y())};
}

Surface::Surface(const Handle(Geom_Surface)& geometry, bool is_reversed)
    : geometry_(untrimmed(geometry)), is_reversed_(is_reversed) {
  const GeomAdaptor_Surface view(geometry_);
  switch (view.GetType()) {
  case GeomAbs_Plane:
    kind_ = SurfaceKind::Plane, frame_ = view.Plane().Position();
    break;
  case GeomAbs_Cylinder:
    kind_ = SurfaceKind::Cylinder, frame_ = view.Cylinder().Position(), ring_ = view.Cylinder().Radius();
    break;
  case GeomAbs_Cone:
    kind_ = SurfaceKind::Cone, frame_ = view.Cone().Position();
    ring_ = view.Cone().RefRadius(), slope_ = view.Cone().SemiAngle();
    break;
  case GeomAbs_Sphere:
    kind_ = SurfaceKind::Sphere, frame_ = view.Sphere().Position(), tube_ = view.Sphere().Radius();
    break;
  case GeomAbs_Torus:
    kind_ = SurfaceKind::Torus, frame_ = view.Torus().Position();
    ring_ = view.Torus().MajorRadius(), tube_ = view.Torus().MinorRadius();
    break;
  default:
    break;
  }
}

void Surface::choose_sheet(const Uv& inside) {
  const bool is_beyond = (kind_ == SurfaceKind::Cone && ring_ + inside.Y() * std::sin(slope_) < 0) ||
                         (kind_ == SurfaceKind::Torus && ring_ + tube_ * std::cos(inside.Y()) < 0);
  sheet_ = is_beyond ? -1 : 1;
}

std::array<double, 2> Surface::sizes() const {
  if (kind_ == SurfaceKind::Cone || kind_ == SurfaceKind::Sphere) {
    return {kind_ == SurfaceKind::Cone ? std::abs(slope_) : tube_, 0};
  }
  return {ring_, tube_};
}

Vec Surface::apex() const { return frame_.Location().XYZ() - frame_.Direction().XYZ() * (ring_ / std::tan(slope_)); }

Vec Surface::at(const Uv& uv) const { return geometry_->Value(uv.X(), uv.Y()).XYZ(); }

std::array<Vec, 2> Surface::tangents(const Uv& uv) const {
  gp_Pnt point;
  gp_Vec along_u, along_v;
  geometry_->D1(uv.X(), uv.Y(), point, along_u, along_v);
  return {along_u.XYZ(), along_v.XYZ()};
}

Foot Surface::foot(const Vec& point, const Uv& near, const UvBox* within) const {
  Foot foot = kind_ == SurfaceKind::Other ? searched_foot(point, near, within) : plain_foot(point, near);
  if (is_reversed_) {
    foot.normal.Reverse();
    foot.height = -foot.height;
  }
  return foot;
}

Foot Surface::plain_foot(const Vec& point, const Uv& near) const {
  const Vec &x_axis = frame_.XDirection().XYZ(), &y_axis = frame_.YDirection().XYZ(), &axis = frame_.Direction().XYZ();
  const Vec offset = point - frame_.Location().XYZ();
  const double x = sheet_ * offset.Dot(x_axis), y = sheet_ * offset.Dot(y_axis), z = offset.Dot(axis);
  const double sense = frame_.Direct() ? sheet_ : -sheet_;
  if (kind_ == SurfaceKind::Plane) {
    return {{x, y}, axis * sense, z * sense, std::abs(z)};
  }
  const double reach = std::sqrt(x * x + y * y), across = sheet_ * reach - ring_;
  const double u = reach < tolerance::EXACT ? near.X() : nearest_period(std::atan2(y, x), near.X());
  const Vec radial = x_axis * std::cos(u) + y_axis * std::sin(u);
  if (kind_ == SurfaceKind::Cylinder || kind_ == SurfaceKind::Cone) {
    const double cos = std::cos(slope_), sin = std::sin(slope_), height = across * cos - z * sin;
    return {{u, across * sin + z * cos}, (radial * cos - axis * sin) * sense, height * sense, std::abs(height)};
  }
  const double v = nearest_period(std::atan2(z, across), near.Y()), height = std::sqrt(across * across + z * z) - tube_;
  const Vec normal = (radial * std::cos(v) + axis * std::sin(v)) * sense;
  return {{u, kind_ == SurfaceKind::Sphere ? nearest_period(v, 0) : v}, normal, height * sense, std::abs(height)};
}

Foot Surface::searched_foot(const Vec& point, const Uv& near, const UvBox* within) const {
  const UvBox whole = bounds();
  const Uv range = whole.high - whole.low;
  Derivatives best(*geometry_, near);
  const Uv& uv = best.uv;
  const Vec& found = best.at.XYZ();
  for (int count = 0; count < MOST_SEARCH_STEPS; ++count) {
    Uv step = step_to_foot(best, point);
    // Where the surface is nearly singular a full step is absurdly long.
    step /= std::max({1.0, std::abs(step.X()) / range.X(), std::abs(step.Y()) / range.Y()});
    const Vec before = found;
    for (int halving = 0; halving < MOST_HALVINGS; ++halving, step /= 2) {
      const Derivatives trial(*geometry_, within ? within->clamped(uv + step) : uv + step);
      if (distance(trial.at.XYZ(), point) <= distance(found, point) + tolerance::ZERO) {
        best = trial;
        break;
      }
    }
    if (distance(before, found) < tolerance::EXACT) {
      break;
    }
  }
  std::array<Vec, 2> along{best.du.XYZ(), best.dv.XYZ()};
  if (along[0].Crossed(along[1]).Modulus() < tolerance::FIT * (along[0].SquareModulus() + along[1].SquareModulus())) {
    along = tangents(between(uv, whole.at(0.5, 0.5), OFF_POLE));
  }
  const Vec normal = unit(along[0].Crossed(along[1]));
  return {uv, normal, normal.Dot(point - found), distance(point, found)};
}

double Surface::bend_radius(const Uv& uv) const {
  const Derivatives there(*geometry_, uv);
  const Vec normal = unit(there.du.Crossed(there.dv).XYZ());
  const auto curvature = [&](const gp_Vec& first, const gp_Vec& second) {
    return std::abs(normal.Dot(second.XYZ())) / std::max(first.SquareMagnitude(), tolerance::ZERO);
  };
  return tube_ > 0 ? tube_ : 1 / std::max({curvature(there.du, there.duu), curvature(there.dv, there.dvv), 1 / FLAT});
}

UvBox Surface::bounds() const {
  double u_from = 0, u_to = 0, v_from = 0, v_to = 0;
  geometry_->Bounds(u_from, u_to, v_from, v_to);
  return {{u_from, v_from}, {u_to, v_to}};
}

Uv Surface::periods() const {
  return {geometry_->IsUPeriodic() ? geometry_->UPeriod() : 0, geometry_->IsVPeriodic() ? geometry_->VPeriod() : 0};
}

bool Surface::is_on_axis(const Vec& point) const {
  const bool has_poles = kind_ == SurfaceKind::Cone || kind_ == SurfaceKind::Sphere || kind_ == SurfaceKind::Torus;
  return has_poles && gp_Lin(frame_.Axis()).Distance(gp_Pnt(point)) < tolerance::NOISE;
}

bool Surface::coincides(const Surface& other, const Vec& point) const {
  if (kind_ != other.kind_ || kind_ == SurfaceKind::Other) {
    return false;
  }
  const bool is_parallel = sine(frame_.Direction().XYZ(), other.frame_.Direction().XYZ()) < tolerance::PARALLEL;
  const Foot own = foot(point, {}), others = other.foot(point, {});
  const auto centre_of_bend = [&](const Surface& surface, const Foot& foot) {
    const gp_Ax3& frame = surface.frame_;
    const double along = (surface.at(foot.uv) - frame.Location().XYZ()).Dot(frame.Direction().XYZ());
    return frame.Location().XYZ() + frame.Direction().XYZ() * (surface.tube_ > 0 ? 0 : along);
  };
  return (is_parallel || kind_ == SurfaceKind::Sphere) && std::abs(own.height - others.height) < tolerance::NOISE &&
         std::abs(tube_ - other.tube_) < tolerance::NOISE &&
         std::abs(std::abs(slope_) - std::abs(other.slope_)) < tolerance::PARALLEL &&
         (is_on_axis(point) || distance(own.normal, others.normal) < tolerance::TANGENT) &&
         (kind_ == SurfaceKind::Plane ||
          distance(centre_of_bend(*this, own), centre_of_bend(other, others)) < tolerance::NOISE);
}

Surface Surface::with_geometry(const Handle(Geom_Surface)& geometry) const {
  Surface result(geometry, is_reversed_);
  result.sheet_ = sheet_;
  return result;
}

Surface Surface::moved(const gp_Trsf& motion) const {
  return with_geometry(Handle(Geom_Surface)::DownCast(geometry_->Transformed(motion)));
}

Surface Surface::resized(const std::array<double, 2>& sizes) const {
  switch (kind_) {
  case SurfaceKind::Cylinder:
    return with_geometry(new Geom_CylindricalSurface(frame_, sizes[0]));
  case SurfaceKind::Sphere:
    return with_geometry(new Geom_SphericalSurface(frame_, sizes[0]));
  case SurfaceKind::Torus:
    return with_geometry(new Geom_ToroidalSurface(frame_, sizes[0], sizes[1]));
  case SurfaceKind::Cone: {
    const double slope = std::copysign(sizes[0], slope_);
    gp_Ax3 frame = frame_;
    frame.SetLocation(apex() + frame_.Direction().XYZ() * (ring_ / std::tan(slope)));
    return with_geometry(new Geom_ConicalSurface(frame, slope, ring_));
  }
  default:
    return *this;
  }
}

} // namespace flexion::rebuild
