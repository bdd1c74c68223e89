#include "outline.h"

namespace flexion::rebuild {
namespace {

constexpr int MOST_HALVINGS = 16;
// Off the middle, where symmetry would often put another edge.
constexpr double OFF_CENTRE = 0.43;

Uv scaled(const Uv& uv, const Uv& scale) { return {uv.X() * scale.X(), uv.Y() * scale.Y()}; }

// The least and the most whole periods that bring `value` near the range.
std::pair<int, int> periods_into(double value, double low, double high, double period) {
  if (period == 0) {
    return {0, 0};
  }
  return {int(std::ceil((low - value) / period - tolerance::TANGENT)),
          int(std::floor((high - value) / period + tolerance::TANGENT))};
}

} // namespace

Outline::Outline(const Body& body, FaceId face) : body_(body), surface_(body.faces[face].surface) {
  for (const Wire& wire : body.faces[face].wires) {
    Loop& loop = loops_.emplace_back();
    for (const UseId id : wire.uses) {
      const Use& use = body.uses[id];
      if (use.orientation != TopAbs_FORWARD && use.orientation != TopAbs_REVERSED) {
        continue;
      }
      const int steps = body.steps_along(use.edge);
      const auto share = [&](int step) {
        return double(use.is_reversed() == surface_.is_reversed() ? step : steps - step) / steps;
      };
      Uv from = body.uv(id, share(0));
      for (int step = 0; step < steps; ++step) {
        const Piece next = piece(id, share(step), share(step + 1), from, body.uv(id, share(step + 1)));
        const Uv bulge = next.middle * 2 - next.from - next.to;
        for (const Uv& uv : {next.from, next.to, next.from + bulge, next.to + bulge}) {
          loop.box.add(uv);
          box_.add(uv);
        }
        loop.pieces.push_back(next);
        from = next.to;
      }
    }
  }
}

Outline::Piece Outline::piece(UseId use, double from_share, double to_share, const Uv& from, const Uv& to) const {
  return {use, {from_share, to_share}, from, body_.uv(use, (from_share + to_share) / 2), to};
}

std::optional<double> Outline::angle(const Piece& part, const Uv& uv, const Uv& scale, int depth) const {
  const Uv from = scaled(part.from - uv, scale), to = scaled(part.to - uv, scale);
  const double margin = tolerance::NOISE + body_.edges[body_.uses[part.use].edge].tolerance;
  const double bulge = distance_to_segment(scaled(part.middle - uv, scale), from, to);
  if (distance_to_segment(Uv(), from, to) > 2 * bulge + margin) {
    return std::atan2(from.Crossed(to), from.Dot(to));
  }
  if (bulge < margin / 4 || depth == MOST_HALVINGS) {
    return {};
  }
  const double half = (part.shares[0] + part.shares[1]) / 2;
  const auto first = angle(piece(part.use, part.shares[0], half, part.from, part.middle), uv, scale, depth + 1);
  const auto second = angle(piece(part.use, half, part.shares[1], part.middle, part.to), uv, scale, depth + 1);
  return first && second ? std::optional(*first + *second) : std::nullopt;
}

std::optional<int> Outline::winding(const Uv& given) const {
  if (box_.low.X() > box_.high.X()) {
    return 1;
  }
  const auto [along_u, along_v] = surface_.tangents(given);
  const Uv scale(along_u.Modulus(), along_v.Modulus()), periods = surface_.periods();
  const auto [first_u, last_u] = periods_into(given.X(), box_.low.X(), box_.high.X(), periods.X());
  const auto [first_v, last_v] = periods_into(given.Y(), box_.low.Y(), box_.high.Y(), periods.Y());
  double total = 0;
  for (int turn_u = first_u; turn_u <= last_u; ++turn_u) {
    for (int turn_v = first_v; turn_v <= last_v; ++turn_v) {
      const Uv uv = given + scaled(periods, Uv(turn_u, turn_v));
      for (const Loop& loop : loops_) {
        if (loop.pieces.empty() || scaled(loop.box.clamped(uv) - uv, scale).Modulus() > tolerance::SLIVER) {
          continue;
        }
        for (const Piece& part : loop.pieces) {
          const std::optional<double> spanned = angle(part, uv, scale, 0);
          if (!spanned) {
            return {};
          }
          total += *spanned;
        }
      }
    }
  }
  return int(std::lround(total / FULL_TURN));
}

std::optional<Uv> Outline::inner_point() const {
  const Uv size = box_.high - box_.low;
  for (int halving = 0; halving <= MOST_HALVINGS; ++halving) {
    for (const Loop& loop : loops_) {
      for (const Piece& part : loop.pieces) {
        const Uv along = unit(Uv((part.to - part.from).X() * size.Y(), (part.to - part.from).Y() * size.X()));
        const Uv inward = scaled(Uv(-along.Y(), along.X()), size) * std::ldexp(OFF_CENTRE, -halving);
        const Uv uv = body_.uv(part.use, between(part.shares[0], part.shares[1], OFF_CENTRE)) + inward;
        if ((box_.clamped(uv) - uv).SquareModulus() == 0 && winding(uv) == 1) {
          return uv;
        }
      }
    }
  }
  return {};
}

} // namespace flexion::rebuild
