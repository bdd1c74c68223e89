// Lengthens spline surfaces whose faces have outgrown them.
//
// The end span's polynomial is simply continued, by moving the end knot and recomputing the poles that depend on it.
// Every point keeps its parameters, so the curves already laid on the surface stay true.
#include "change.h"

#include <BRep_Tool.hxx>
#include <GeomConvert.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SurfaceOfLinearExtrusion.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <NCollection_Array1.hxx>
#include <NCollection_Array2.hxx>

namespace flexion::rebuild {
namespace {

// A face may overhang its surface by this share of the surface's range, as rounding makes it do.
constexpr double OVERHANG = 1e-7;
// An extension goes this much further than it must, for the face's reach is known only from samples.
constexpr double SPARE = 1.05;

// A pole times its weight, and the weight.
struct Weighted {
  Vec point;
  double weight;
};

// Moves the first knot of a clamped spline to `start`. Each pole is the blossom of its span's polynomial at its knots.
void move_start(std::vector<Weighted>& poles, const std::vector<double>& knots, int degree, double start) {
  const std::vector<Weighted> old(poles.begin(), poles.begin() + degree + 1);
  for (int pole = 0; pole < degree; ++pole) {
    std::vector<Weighted> level = old;
    for (int depth = 1; depth <= degree; ++depth) {
      const double argument = pole + depth <= degree ? start : knots[pole + depth];
      for (int k = degree; k >= depth; --k) {
        const double share = (argument - knots[k]) / (knots[k + degree + 1 - depth] - knots[k]);
        level[k] = {between(level[k - 1].point, level[k].point, share),
                    between(level[k - 1].weight, level[k].weight, share)};
      }
    }
    poles[pole] = level[degree];
  }
}

// Null if the continuation runs off to infinity, as a rational one may, or the spline's ends are not clamped.
Handle(Geom_BSplineCurve) extended(const Geom_BSplineCurve& curve, double from, double to) {
  const int degree = curve.Degree(), count = curve.NbPoles();
  if (curve.Multiplicity(1) <= degree || curve.Multiplicity(curve.NbKnots()) <= degree) {
    return {};
  }
  std::vector<Weighted> poles;
  for (int k = 1; k <= count; ++k) {
    poles.push_back({curve.Pole(k).XYZ() * curve.Weight(k), curve.Weight(k)});
  }
  std::vector<double> flat(curve.KnotSequence().begin(), curve.KnotSequence().end());
  for (const double start : {from, -to}) {
    move_start(poles, flat, degree, start);
    std::fill_n(flat.begin(), degree + 1, start);
    std::reverse(poles.begin(), poles.end());
    std::reverse(flat.begin(), flat.end());
    std::transform(flat.begin(), flat.end(), flat.begin(), std::negate<>());
  }
  NCollection_Array1<gp_Pnt> points(1, count);
  NCollection_Array1<double> weights(1, count), knots = curve.Knots();
  for (int k = 0; k < count; ++k) {
    if (poles[k].weight < tolerance::FIT) {
      return {};
    }
    points(k + 1) = poles[k].point / poles[k].weight, weights(k + 1) = poles[k].weight;
  }
  knots.ChangeFirst() = from, knots.ChangeLast() = to;
  return new Geom_BSplineCurve(points, weights, knots, curve.Multiplicities(), degree, false, false);
}

// The range from `first` to `last`, widened to hold that from `from` to `to`.
std::pair<double, double> widened(double first, double last, double from, double to) {
  const double slack = OVERHANG * (last - first);
  return {from < first - slack ? between(first, from, SPARE) : first,
          to > last + slack ? between(last, to, SPARE) : last};
}

Handle(Geom_Curve) covering(Handle(Geom_Curve) curve, double from, double to) {
  if (const auto trimmed = Handle(Geom_TrimmedCurve)::DownCast(curve)) {
    curve = trimmed->BasisCurve();
  }
  const auto range = widened(curve->FirstParameter(), curve->LastParameter(), from, to);
  if (curve->IsPeriodic() || range == std::pair(curve->FirstParameter(), curve->LastParameter())) {
    return curve;
  }
  // Converting a spline would copy it, and drop weights that are all equal.
  const auto spline = Handle(Geom_BSplineCurve)::DownCast(curve);
  return extended(spline ? *spline : *GeomConvert::CurveToBSplineCurve(curve), range.first, range.second);
}

// Extends each row of poles along u.
Handle(Geom_BSplineSurface) covering_in_u(const Handle(Geom_BSplineSurface)& surface, double from, double to) {
  const int columns = surface->NbUPoles(), rows = surface->NbVPoles();
  NCollection_Array2<gp_Pnt> poles(1, columns, 1, rows);
  NCollection_Array2<double> weights(1, columns, 1, rows);
  Handle(Geom_BSplineCurve) longer;
  for (int row = 1; row <= rows; ++row) {
    NCollection_Array1<gp_Pnt> row_poles(1, columns);
    NCollection_Array1<double> row_weights(1, columns);
    for (int k = 1; k <= columns; ++k) {
      row_poles(k) = surface->Pole(k, row), row_weights(k) = surface->Weight(k, row);
    }
    const Handle(Geom_Curve) curve =
        new Geom_BSplineCurve(row_poles, row_weights, surface->UKnots(), surface->UMultiplicities(), surface->UDegree(),
                              surface->IsUPeriodic(), false);
    longer = Handle(Geom_BSplineCurve)::DownCast(covering(curve, from, to));
    if (longer.IsNull() || longer == curve) {
      return longer.IsNull() ? Handle(Geom_BSplineSurface)() : surface;
    }
    for (int k = 1; k <= columns; ++k) {
      poles(k, row) = longer->Pole(k), weights(k, row) = longer->Weight(k);
    }
  }
  return new Geom_BSplineSurface(poles, weights, longer->Knots(), surface->VKnots(), surface->UMultiplicities(),
                                 surface->VMultiplicities(), surface->UDegree(), surface->VDegree(), false,
                                 surface->IsVPeriodic());
}

// Null if the surface cannot be made to cover `box`.
Handle(Geom_Surface) covering(const Handle(Geom_Surface)& surface, const UvBox& box) {
  if (const auto swept = Handle(Geom_SurfaceOfLinearExtrusion)::DownCast(surface)) {
    const Handle(Geom_Curve) profile = covering(swept->BasisCurve(), box.low.X(), box.high.X());
    return profile.IsNull() ? nullptr : new Geom_SurfaceOfLinearExtrusion(profile, swept->Direction());
  }
  if (const auto revolved = Handle(Geom_SurfaceOfRevolution)::DownCast(surface)) {
    const Handle(Geom_Curve) profile = covering(revolved->BasisCurve(), box.low.Y(), box.high.Y());
    return profile.IsNull() ? nullptr : new Geom_SurfaceOfRevolution(profile, revolved->Axis());
  }
  if (const auto offset = Handle(Geom_OffsetSurface)::DownCast(surface)) {
    const Handle(Geom_Surface) basis = covering(Surface(offset->BasisSurface(), false).geometry(), box);
    return basis.IsNull() ? nullptr : new Geom_OffsetSurface(basis, offset->Offset());
  }
  Handle(Geom_BSplineSurface) spline = GeomConvert::SurfaceToBSplineSurface(surface);
  for (const int parameter : {1, 2}) {
    spline = covering_in_u(spline, box.low.Coord(parameter), box.high.Coord(parameter));
    if (spline.IsNull()) {
      return {};
    }
    spline->ExchangeUV();
  }
  return spline;
}

bool covers(const Surface& surface, const UvBox& box) {
  const UvBox whole = surface.bounds();
  const auto covers_in = [&](int k) {
    const std::pair range(whole.low.Coord(k), whole.high.Coord(k));
    return surface.periods().Coord(k) > 0 ||
           widened(range.first, range.second, box.low.Coord(k), box.high.Coord(k)) == range;
  };
  return covers_in(1) && covers_in(2);
}

} // namespace

void extend_surfaces(Change& change) {
  Body& body = change.after;
  for (FaceId id = 0; id < count_of(body.faces); ++id) {
    Face& face = body.faces[id];
    if (!body.is_changed(id)) {
      continue;
    }
    // A trimmed surface gives way to its basis, which the face may have grown into.
    TopLoc_Location location;
    if (BRep_Tool::Surface(face.shape, location)->IsKind(STANDARD_TYPE(Geom_RectangularTrimmedSurface))) {
      face.has_new_surface = true;
    }
    if (face.surface.kind() != SurfaceKind::Other) {
      continue;
    }
    if (const UvBox box = body.uv_box(id); !covers(face.surface, box)) {
      const Handle(Geom_Surface) longer = covering(face.surface.geometry(), box);
      if (longer.IsNull()) {
        body.refuse("the spline face {} cannot be extended that far", {id});
      }
      face.surface = Surface(longer, face.surface.is_reversed());
      face.has_new_surface = true;
    }
  }
}

} // namespace flexion::rebuild
