#include "blend.h"

namespace flexion::rebuild {
namespace {

// Where a fillet is measured, as shares of its length.
constexpr std::array<double, 5> STATIONS{0.04, 0.27, 0.5, 0.73, 0.96};
constexpr int BALL_STEPS = 12;
// An edge runs along a side of a fillet if it strays across by less than this share of the fillet's width.
constexpr double ALONG_SIDE = 0.2;

// Finds the supports of a blend whose direction is given: the tangent neighbours along its two sides.
bool find_supports(const Body& body, const UvBox& box, Blend& blend) {
  const int across = 3 - blend.along;
  const double low = box.low.Coord(across), width = box.high.Coord(across) - low;
  std::array<bool, 2> is_found{};
  for (const UseId use : body.faces[blend.face].uses) {
    const UseId beyond = body.other_use(use);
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

} // namespace flexion::rebuild
