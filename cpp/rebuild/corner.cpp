#include "corner.h"

namespace flexion::rebuild {
namespace {

// A solution that turns the normals by less than this, as a sum of squares, has no nearer rival.
constexpr double LITTLE_TURNING = 0.05;
// How far into a curved face, in radians, a crease is first looked for.
constexpr double INTO_BEND = 0.15;
// How far round a curved face, in radians, the further starts lie.
constexpr double ASIDE = 0.6;

std::vector<std::pair<int, int>> tangent_pairs(const Meeting& meeting, const Spot& spot) {
  std::vector<std::pair<int, int>> pairs;
  for (int one = 0; one < count_of(spot.feet); ++one) {
    for (int other = 0; other < one; ++other) {
      const Surface &first = *meeting.surfaces[one], &second = *meeting.surfaces[other];
      const bool are_splines = first.kind() == SurfaceKind::Other && second.kind() == SurfaceKind::Other;
      if (sine(spot.feet[one].normal, spot.feet[other].normal) < tolerance::TANGENT && !are_splines &&
          !first.coincides(second, spot.point)) {
        pairs.emplace_back(one, other);
      }
    }
  }
  return pairs;
}

} // namespace

Corner::Corner(const Change& change, VertexId vertex, std::vector<FaceId> faces)
    : change_(change), vertex_(vertex), faces_(std::move(faces)) {
  const Body& body = change.before;
  std::vector<Uv> uvs(faces_.size());
  for (const EdgeId edge : body.vertices[vertex].edges) {
    for (const UseId use : body.edges[edge].uses) {
      if (contains(faces_, body.uses[use].face)) {
        uvs[place_of(body.uses[use].face)] = body.uv(use, body.edges[edge].ends[0] == vertex ? 0 : 1);
      }
    }
  }
  for (const FaceId face : faces_) {
    old_meeting_.surfaces.push_back(&body.faces[face].surface);
    meeting_.surfaces.push_back(&change.after.faces[face].surface);
  }
  old_ = spot_at(old_meeting_, body.vertices[vertex].point, uvs);
  meeting_.tangent_pairs = tangent_pairs(old_meeting_, old_);
  allowed_miss_ = old_.miss() + tolerance::NOISE;
}

int Corner::place_of(FaceId face) const { return int(std::find(faces_.begin(), faces_.end(), face) - faces_.begin()); }

void Corner::pin_to(const EdgeEnd& seam, const Uv& shift) {
  const Body& body = change_.before;
  const int place = place_of(body.uses[seam.use].face);
  const Uv along = unit(body.uv(seam.use, 0.5) - body.uv(seam.use, seam.end));
  meeting_.pin = Pin{place, old_.feet[place].uv + shift, {-along.Y(), along.X()}};
}

std::optional<Vec> Corner::place() const {
  if (const std::optional<Vec> point = apex()) {
    return spot_at(meeting_, *point, old_.uvs()).miss() <= allowed_miss_ ? point : std::nullopt;
  }
  if (const std::optional<Vec> point = carried()) {
    return point;
  }
  std::optional<Spot> spot = solved(meeting_, old_);
  if (!spot && meeting_.pin) {
    spot = solved({meeting_.surfaces, meeting_.tangent_pairs, {}}, old_);
  }
  if (!spot) {
    spot = solved_with_creases();
  }
  if (!spot) {
    return {};
  }
  // Surfaces that have only now become tangent fix the point poorly until that is said.
  const Meeting polished{meeting_.surfaces, tangent_pairs(meeting_, *spot), meeting_.pin};
  if (polished.tangent_pairs.size() > meeting_.tangent_pairs.size()) {
    const Spot better = settle(polished, spot->point, spot->uvs());
    return better.miss() <= spot->miss() + tolerance::EXACT ? better.point : spot->point;
  }
  return spot->point;
}

std::optional<Vec> Corner::apex() const {
  for (int k = 0; k < count_of(faces_); ++k) {
    const Surface& surface = *old_meeting_.surfaces[k];
    if (surface.kind() == SurfaceKind::Cone && change_.before.is_pole(vertex_, faces_[k])) {
      return meeting_.surfaces[k]->apex();
    }
  }
  return {};
}

// If one motion takes the old point to a place as good as it had, the file's own noise is kept rather than solved for.
std::optional<Vec> Corner::carried() const {
  // Patches of one smooth surface are not among the tangent pairs, but are as rough.
  const auto is_spline = [](const Surface* surface) { return surface->kind() == SurfaceKind::Other; };
  const bool has_patches = std::count_if(meeting_.surfaces.begin(), meeting_.surfaces.end(), is_spline) > 1;
  const double slack = change_.slack(faces_, has_patches || !meeting_.tangent_pairs.empty());
  for (const gp_Trsf& motion : change_.motions_of(faces_)) {
    const Spot spot = spot_at(meeting_, moved(old_.point, motion), old_.uvs());
    bool fits = off_pin(meeting_, spot) <= slack;
    for (int k = 0; k < count_of(faces_); ++k) {
      fits = fits && spot.feet[k].distance <= old_.feet[k].distance + slack &&
             distance(spot.feet[k].normal, turned(old_.feet[k].normal, motion)) <= tolerance::PARALLEL + slack;
    }
    if (fits) {
      return spot.point;
    }
  }
  return {};
}

std::optional<Spot> Corner::solved(const Meeting& meeting, const Spot& old) const {
  // Each face carries the old point to a place of its own. The tangent planes there meet in the answer if the faces
  // have only shifted, however far.
  const std::vector<Uv> near = old.uvs();
  std::vector<Vec> starts;
  Vec middle;
  double total_weight = 0;
  for (int k = 0; k < count_of(faces_); ++k) {
    const Surface& surface = *meeting.surfaces[k];
    const double weight = 1 / std::max(surface.bend_radius(near[k]), tolerance::SLIVER);
    starts.push_back(surface.at(near[k]));
    middle += starts.back() * weight, total_weight += weight;
  }
  middle /= total_weight;
  Equations planes;
  for (int k = 0; k < count_of(faces_); ++k) {
    const Vec normal = meeting.surfaces[k]->foot(starts[k], near[k]).normal;
    planes.add(normal, normal.Dot(middle - starts[k]));
  }
  starts.insert(starts.begin(), middle + planes.step());
  // Where two branches lie close together, those starts may all be on the wrong side. These are well to either side.
  for (int k = 0; k < count_of(faces_); ++k) {
    const Surface& surface = *meeting.surfaces[k];
    for (const Uv& step : {Uv(ASIDE, 0), Uv(-ASIDE, 0), Uv(0, ASIDE), Uv(0, -ASIDE)}) {
      const bool is_angle =
          step.X() != 0 || surface.kind() == SurfaceKind::Sphere || surface.kind() == SurfaceKind::Torus;
      if (is_angle && surface.kind() != SurfaceKind::Plane && surface.kind() != SurfaceKind::Other) {
        starts.push_back(surface.at(near[k] + step));
      }
    }
  }

  std::optional<Spot> best;
  for (const Vec& start : starts) {
    Spot spot = settle(meeting, start, near);
    if (spot.miss() <= allowed_miss_ && keeps_branch(old, spot) &&
        (!best || turning(old, spot) < turning(old, *best))) {
      best = std::move(spot);
    }
    if (best && turning(old, *best) < LITTLE_TURNING) {
      break;
    }
  }
  return best;
}

// Faces that were tangent may now cut each other, along two lines. The one that trims the more curved face is meant:
// the other would leave a ridge. A spline cannot be told to follow, so it is never creased.
std::optional<Spot> Corner::solved_with_creases() const {
  const Body& body = change_.before;
  Meeting meeting{meeting_.surfaces, {}, meeting_.pin};
  Spot old = old_;
  for (const auto& [one, other] : meeting_.tangent_pairs) {
    const Meeting pair{{meeting.surfaces[one], meeting.surfaces[other]}, {{0, 1}}, {}};
    const std::vector<Uv> near{old_.feet[one].uv, old_.feet[other].uv};
    const std::array<double, 2> radii{pair.surfaces[0]->bend_radius(near[0]), pair.surfaces[1]->bend_radius(near[1])};
    const int tighter = radii[1] < radii[0], curved = tighter ? other : one;
    if (settle(pair, pair.surfaces[tighter]->at(near[tighter]), near).miss() <= old_.miss() + tolerance::FIT) {
      meeting.tangent_pairs.emplace_back(one, other);
      continue;
    }
    if (change_.has_spline({faces_[one], faces_[other]})) {
      return {};
    }
    for (const EdgeId edge : body.vertices[vertex_].edges) {
      const std::vector<FaceId> sides = body.faces_along(edge);
      if (contains(sides, faces_[one]) && contains(sides, faces_[other]) &&
          old_meeting_.surfaces[curved]->kind() != SurfaceKind::Plane) {
        const Use& use = body.uses[body.edges[edge].uses[sides[0] == faces_[curved] ? 0 : 1]];
        const Vec along = body.direction(edge, body.edges[edge].ends[0] == vertex_ ? 0 : 1);
        const Vec inward = old_.feet[curved].normal.Crossed(along) * (use.is_reversed() ? -1 : 1);
        const Vec inside = old_.point + inward * (INTO_BEND * radii[tighter]);
        old.feet[curved] = old_meeting_.surfaces[curved]->foot(inside, near[tighter]);
      }
    }
  }
  return meeting.tangent_pairs.size() < meeting_.tangent_pairs.size() ? solved(meeting, old) : std::nullopt;
}

bool Corner::keeps_branch(const Spot& old, const Spot& spot) const {
  const auto is_flat = [&](int k) { return meeting_.surfaces[k]->kind() == SurfaceKind::Plane; };
  for (int a = 0; a < count_of(faces_); ++a) {
    for (int b = 0; b < a; ++b) {
      for (int c = 0; c < b; ++c) {
        const double was = old.feet[a].normal.DotCross(old.feet[b].normal, old.feet[c].normal);
        const double is = spot.feet[a].normal.DotCross(spot.feet[b].normal, spot.feet[c].normal);
        if (was * is < 0 && std::min(std::abs(was), std::abs(is)) > tolerance::FLAT_CORNER &&
            !(is_flat(a) && is_flat(b) && is_flat(c))) {
          return false;
        }
      }
    }
  }
  return true;
}

double Corner::turning(const Spot& old, const Spot& spot) const {
  double sum = 0;
  for (int k = 0; k < count_of(faces_); ++k) {
    sum += (spot.feet[k].normal - turned(old.feet[k].normal, change_.motions[faces_[k]])).SquareModulus();
  }
  return sum;
}

} // namespace flexion::rebuild
