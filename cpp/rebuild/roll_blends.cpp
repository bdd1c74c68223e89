// Decides which spline fillets must be rolled anew, and with what radius.
#include "blend.h"

namespace flexion::rebuild {
namespace {

// Whether the face, moved as its edit says, still meets all the faces around it where it did.
bool still_fits(const Change& change, FaceId face) {
  const Body& body = change.before;
  const auto stays_on = [&](UseId use, double share) {
    const Vec point = body.point(body.uses[use].edge, share);
    const Uv uv = body.uv(use, share);
    return change.after.surface_of(use).foot(moved(point, change.motions[face]), uv).distance <=
           body.surface_of(use).foot(point, uv).distance + tolerance::NOISE / 2;
  };
  return std::all_of(body.faces[face].uses.begin(), body.faces[face].uses.end(), [&](UseId use) {
    const UseId beyond = body.other_use(use);
    return stays_on(beyond, 0) && stays_on(beyond, 0.27) && stays_on(beyond, 0.5) && stays_on(beyond, 1);
  });
}

// The radius that a plain surface has as a fillet, or 0.
double fillet_radius(const Surface& surface) {
  const SurfaceKind kind = surface.kind();
  return kind == SurfaceKind::Cylinder || kind == SurfaceKind::Sphere ? surface.sizes()[0]
         : kind == SurfaceKind::Torus                                 ? surface.sizes()[1]
                                                                      : 0;
}

class Blends {
public:
  Blends(Change& change, const BodyEdits& edits) : change_(change), body_(change.before) {
    for (const auto& [face, edit] : edits.edits) {
      if (edit.fillet_radius > 0) {
        new_radii_[face] = edit.fillet_radius;
        if (!take(face)) {
          body_.refuse("{} is not a fillet of one radius between two faces, so its radius cannot be changed", {face});
        }
      }
    }
    for (FaceId face = 0; face < count_of(body_.faces); ++face) {
      if (body_.faces[face].surface.kind() == SurfaceKind::Other &&
          (change.has_new_surface({face}) || change.has_new_surface(body_.neighbours(face))) &&
          !still_fits(change, face)) {
        take(face);
      }
    }
    // An exact fillet would not meet the rough one that continues it, or that rolls on it.
    for (std::size_t next = 0; next < blends_.size(); ++next) {
      for (const FaceId face : body_.neighbours(blends_[next].face)) {
        take(face);
      }
    }
    for (bool has_spread = true; has_spread;) {
      has_spread =
          std::any_of(blends_.begin(), blends_.end(), [&](const Blend& blend) { return inherit_radius(blend); });
    }
  }

  void roll(Watch& watch) {
    // A ball rolls only on a larger fillet, which must be ready for it.
    const auto is_larger = [](const Blend& a, const Blend& b) { return std::abs(a.height) > std::abs(b.height); };
    std::stable_sort(blends_.begin(), blends_.end(), is_larger);
    for (const Blend& blend : blends_) {
      watch.check();
      const double height =
          new_radii_.count(blend.face) ? std::copysign(new_radii_[blend.face], blend.height) : blend.height;
      const std::optional<Surface> surface = rolled(change_, blend, height);
      if (!surface) {
        body_.refuse("the fillet among {} would no longer fit between its faces",
                     {blend.face, body_.uses[blend.supports[0]].face, body_.uses[blend.supports[1]].face});
      }
      change_.after.faces[blend.face].surface = *surface;
      change_.after.faces[blend.face].has_new_surface = true;
    }
  }

private:
  Change& change_;
  const Body& body_;
  std::vector<Blend> blends_;
  std::map<FaceId, double> old_radii_, new_radii_;

  // False if the face is no such fillet.
  bool take(FaceId face) {
    if (const std::optional<Blend> blend = old_radii_.count(face) ? std::nullopt : blend_of(body_, face)) {
      blends_.push_back(*blend);
      old_radii_[face] = std::abs(blend->height);
    }
    return old_radii_.count(face);
  }

  // A fillet that is given no radius takes the new radius of one that continues it. True if it has just done so.
  bool inherit_radius(const Blend& blend) {
    const double radius = old_radii_[blend.face];
    for (const FaceId face : new_radii_.count(blend.face) ? std::vector<FaceId>() : body_.neighbours(blend.face)) {
      const bool is_spline = new_radii_.count(face);
      const double was = is_spline ? old_radii_[face] : fillet_radius(body_.faces[face].surface);
      const double is = is_spline ? new_radii_[face] : fillet_radius(change_.after.faces[face].surface);
      const bool is_support = face == body_.uses[blend.supports[0]].face || face == body_.uses[blend.supports[1]].face;
      if (!is_support && std::abs(was - radius) < tolerance::ONE_RADIUS * radius &&
          std::abs(is - was) > tolerance::EXACT) {
        new_radii_[blend.face] = is;
        return true;
      }
    }
    return false;
  }
};

} // namespace

void roll_blends(Change& change, const BodyEdits& edits, Watch& watch) { Blends(change, edits).roll(watch); }

} // namespace flexion::rebuild
