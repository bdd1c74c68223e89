#include "blend.h"

namespace flexion::rebuild {
namespace {

// Where a fillet is measured, as shares of its length.
constexpr std::array<double, 5> STATIONS{0.04, 0.27, 0.5, 0.73, 0.96};
constexpr int BALL_STEPS = 12;
// An edge runs along a side of a fillet if it strays across by less than this share of the fillet's width.
constexpr double ALONG_SIDE = 0.2;

UseId other_use(const Body& body, UseId use) {
  const std::vector<UseId>& uses = body.edges[body.uses[use].edge].uses;
  return uses.front() == use ? uses.back() : uses.front();
}

// Finds the supports of a blend whose direction is given: the tangent neighbours along its two sides.
bool find_supports(const Body& body, const UvBox& box, Blend& blend) {
  const int across = 3 - blend.along;
  const double low = box.low.Coord(across), width = box.high.Coord(across) - low;
  std::array<bool, 2> is_found{};
  for (const UseId use : body.faces[blend.face].uses) {
    const UseId beyond = other_use(body, use);
    const Vec point = body.point(body.uses[use].edge, 0.5);
    const double middle = body.uv(use, 0.5).Coord(across);
    const auto stays = [&](double share) {
      return std::abs(body.uv(use, share).Coord(across) - middle) < ALONG_SIDE * width;
    };
    if (body.uses[beyond].face == blend.face) {
      blend.is_closed = blend.is_closed || beyond != use;
      continue;
    }
    if (!stays(0) || !stays(1) ||
        distance(body.surface_of(use).foot(point, body.uv(use, 0.5)).normal,
                 body.surface_of(beyond).foot(point, body.uv(beyond, 0.5)).normal) > 2 * tolerance::TANGENT) {
      continue;
    }
    const int side = middle > low + width / 2;
    if (is_found[side] && body.uses[blend.supports[side]].face != body.uses[beyond].face &&
        !body.surface_of(blend.supports[side]).coincides(body.surface_of(beyond), point)) {
      return false;
    }
    is_found[side] = true, blend.supports[side] = beyond, blend.sides[side] = middle;
  }
  return is_found[0] && is_found[1];
}

// The height of the centre of the ball that touches the fillet at `share` and both supports, if there is one.
std::optional<double> ball_at(const Body& body, const Blend& blend, double share) {
  const Surface& surface = body.faces[blend.face].surface;
  const Vec point = surface.at(blend.uv(share)), normal = surface.foot(point, blend.uv(share)).normal;
  std::array<Foot, 2> feet{Foot{body.uv(blend.supports[0], 0.5), {}}, Foot{body.uv(blend.supports[1], 0.5), {}}};
  double height = 0;
  for (int count = 0; count < BALL_STEPS; ++count) {
    for (const int side : {0, 1}) {
      feet[side] = body.surface_of(blend.supports[side]).foot(point + normal * height, feet[side].uv);
    }
    const double rate = 2 - normal.Dot(feet[0].normal + feet[1].normal);
    if (rate < tolerance::TANGENT * tolerance::TANGENT) {
      return {};
    }
    height += (feet[0].height + feet[1].height - 2 * height) / rate;
  }
  const bool touches_both = std::abs(feet[0].height - feet[1].height) < 4 * tolerance::ONE_RADIUS * std::abs(height);
  return touches_both ? std::optional(height) : std::nullopt;
}

// The ball that touches one support at a vertex of the fillet, and the other too. An exporter only approximates a
// fillet's arcs, but puts its vertices where the ball touched.
double ball_on_edge(const Body& body, const Blend& blend) {
  const UseId use = blend.supports[0];
  const Surface &own = body.surface_of(use), &other = body.surface_of(blend.supports[1]);
  const Foot contact = own.foot(body.point(body.uses[use].edge, 0), body.uv(use, 0));
  Foot foot{body.uv(blend.supports[1], 0.5), {}};
  double height = blend.height;
  for (int count = 0; count < BALL_STEPS; ++count) {
    foot = other.foot(own.at(contact.uv) + contact.normal * height, foot.uv);
    height += (foot.height - height) / std::max(1 - contact.normal.Dot(foot.normal), tolerance::TANGENT);
  }
  return height;
}

bool measure_ball(const Body& body, Blend& blend) {
  std::vector<double> heights;
  for (const double share : STATIONS) {
    const std::optional<double> height = ball_at(body, blend, share);
    if (!height) {
      return false;
    }
    heights.push_back(*height);
  }
  std::sort(heights.begin(), heights.end());
  blend.height = heights[heights.size() / 2];
  const double allowed = tolerance::ONE_RADIUS * std::abs(blend.height);
  if (const double sharper = ball_on_edge(body, blend); std::abs(sharper - blend.height) < allowed) {
    blend.height = sharper;
  }
  return heights.back() - heights.front() < allowed;
}

// Whether the fillet, moved as its edit says, still meets all the faces around it where it did.
bool still_fits(const Change& change, FaceId face) {
  const Body& body = change.before;
  const auto stays_on = [&](UseId use, double share) {
    const Vec point = body.point(body.uses[use].edge, share);
    const Uv uv = body.uv(use, share);
    return change.after.surface_of(use).foot(moved(point, change.motions[face]), uv).distance <=
           body.surface_of(use).foot(point, uv).distance + tolerance::NOISE / 2;
  };
  return std::all_of(body.faces[face].uses.begin(), body.faces[face].uses.end(), [&](UseId use) {
    const UseId beyond = other_use(body, use);
    return stays_on(beyond, 0) && stays_on(beyond, STATIONS[1]) && stays_on(beyond, 0.5) && stays_on(beyond, 1);
  });
}

} // namespace

Uv Blend::uv(double share) const {
  Uv result;
  result.SetCoord(along, between(first, last, share));
  result.SetCoord(3 - along, (sides[0] + sides[1]) / 2);
  return result;
}

std::optional<Blend> blend_of(const Body& body, FaceId face) {
  if (body.faces[face].surface.kind() != SurfaceKind::Other) {
    return {};
  }
  const UvBox box = body.uv_box(face);
  for (const int along : {1, 2}) {
    Blend blend{face, {}, {}, along, box.low.Coord(along), box.high.Coord(along)};
    if (find_supports(body, box, blend) && measure_ball(body, blend)) {
      return blend;
    }
  }
  return {};
}

Vec centre_of(const Body& body, const Blend& blend, double share) {
  const Surface& surface = body.faces[blend.face].surface;
  const Vec point = surface.at(blend.uv(share));
  return point + surface.foot(point, blend.uv(share)).normal * blend.height;
}

void roll_blends(Change& change, const BodyEdits& edits, Watch& watch) {
  const Body& body = change.before;
  const auto new_radius = [&](FaceId face) {
    const auto edit = edits.edits.find(face);
    return edit == edits.edits.end() ? 0 : edit->second.fillet_radius;
  };
  std::vector<Blend> blends;
  std::vector<FaceId> taken;
  const auto take = [&](FaceId face) {
    if (const std::optional<Blend> blend = contains(taken, face) ? std::nullopt : blend_of(body, face)) {
      blends.push_back(*blend), taken.push_back(face);
    }
  };
  for (FaceId face = 0; face < count_of(body.faces); ++face) {
    if (body.faces[face].surface.kind() != SurfaceKind::Other) {
      continue;
    }
    const bool is_near_edit = change.after.faces[face].has_new_surface || change.has_new_surface(body.neighbours(face));
    if (new_radius(face) > 0 || (is_near_edit && !still_fits(change, face))) {
      take(face);
    }
    if (new_radius(face) > 0 && !contains(taken, face)) {
      body.refuse("{} is not a fillet of one radius between two faces, so its radius cannot be changed", {face});
    }
  }
  // An exact fillet would not meet the rough one that continues it, or that rolls on it.
  for (std::size_t next = 0; next < taken.size(); ++next) {
    for (const FaceId face : body.neighbours(taken[next])) {
      take(face);
    }
  }
  // A ball rolls only on a larger fillet, which must be ready for it.
  const auto is_larger = [](const Blend& a, const Blend& b) { return std::abs(a.height) > std::abs(b.height); };
  std::stable_sort(blends.begin(), blends.end(), is_larger);
  for (const Blend& blend : blends) {
    watch.check();
    const double height =
        new_radius(blend.face) > 0 ? std::copysign(new_radius(blend.face), blend.height) : blend.height;
    const std::optional<Surface> surface = rolled(change, blend, height);
    if (!surface) {
      body.refuse("the fillet among {} would no longer fit between its faces",
                  {blend.face, body.uses[blend.supports[0]].face, body.uses[blend.supports[1]].face});
    }
    change.after.faces[blend.face].surface = *surface;
    change.after.faces[blend.face].has_new_surface = true;
  }
}

} // namespace flexion::rebuild
