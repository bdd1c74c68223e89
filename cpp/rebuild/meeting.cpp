#include "meeting.h"

namespace flexion::rebuild {
namespace {

constexpr int MOST_STEPS = 40;
// Directions that the equations hold less firmly than the root of this are free, and noise does not drive the point
// along them. It is well below the square of the least angle that counts as sharp.
constexpr double DAMPING = 1e-7;
// The step, in millimetres, of the differences that give how a normal turns.
constexpr double PROBE = 1e-5;
// Two surfaces that curve by less than this, per millimetre, have no line of contact to find.
constexpr double NO_CURVATURE = 1e-6;
// Far below any tolerance, so that lines and circles are recognised from the points found.
constexpr double SETTLED = 1e-11;

// The residual, scaled to a length, and its gradient.
std::pair<double, Vec> pin_equation(const Meeting& meeting, const Spot& spot) {
  const Pin& pin = *meeting.pin;
  const Uv& uv = spot.feet[pin.surface].uv;
  const auto [along_u, along_v] = meeting.surfaces[pin.surface]->tangents(uv);
  const Vec normal = along_u.Crossed(along_v);
  const Vec gradient = (along_v.Crossed(normal) * pin.across.X() + normal.Crossed(along_u) * pin.across.Y()) /
                       std::max(normal.SquareModulus(), tolerance::ZERO);
  return {pin.across.Dot(uv - pin.through) / std::max(gradient.Modulus(), tolerance::ZERO), unit(gradient)};
}

// The cross product of each pair's normals is zero. Dividing by the greater curvature makes that a length.
void add_tangencies(const Meeting& meeting, const Spot& spot, Equations& equations) {
  const std::vector<Uv> near = spot.uvs();
  const std::array<Spot, 3> probes{spot_at(meeting, spot.point + Vec(PROBE, 0, 0), near),
                                   spot_at(meeting, spot.point + Vec(0, PROBE, 0), near),
                                   spot_at(meeting, spot.point + Vec(0, 0, PROBE), near)};
  for (const auto& pair : meeting.tangent_pairs) {
    const auto cross = [&](const Spot& at) { return at.feet[pair.first].normal.Crossed(at.feet[pair.second].normal); };
    const Vec here = cross(spot);
    const Vec by_x = (cross(probes[0]) - here) / PROBE, by_y = (cross(probes[1]) - here) / PROBE,
              by_z = (cross(probes[2]) - here) / PROBE;
    double rate = 0;
    for (const Spot& probe : probes) {
      for (const int k : {pair.first, pair.second}) {
        rate = std::max(rate, distance(probe.feet[k].normal, spot.feet[k].normal) / PROBE);
      }
    }
    for (int row = 1; row <= 3 && rate > NO_CURVATURE; ++row) {
      equations.add(Vec(by_x.Coord(row), by_y.Coord(row), by_z.Coord(row)) / rate, here.Coord(row) / rate);
    }
  }
}

} // namespace

void Equations::add(const Vec& gradient, double residual) {
  for (int row = 0; row < 3; ++row) {
    normal_matrix_[row] += gradient * gradient.Coord(row + 1);
  }
  right_side_ -= gradient * residual;
}

Vec Equations::step() const {
  // Cholesky's method, which unlike Cramer's rule stays accurate when two directions are free.
  const auto& [x, y, z] = normal_matrix_;
  const double xx = x.X() + DAMPING, yx = x.Y() / xx, zx = x.Z() / xx;
  const double yy = y.Y() + DAMPING - yx * x.Y(), zy = (y.Z() - yx * x.Z()) / yy;
  const double zz = z.Z() + DAMPING - zx * x.Z() - zy * zy * yy;
  const double first = right_side_.X(), second = right_side_.Y() - yx * first;
  const double step_z = (right_side_.Z() - zx * first - zy * second) / zz, step_y = second / yy - zy * step_z;
  return {first / xx - yx * step_y - zx * step_z, step_y, step_z};
}

double Spot::miss() const {
  double worst = 0;
  for (const Foot& foot : feet) {
    worst = std::isfinite(foot.distance) ? std::max(worst, foot.distance) : HUGE_VAL;
  }
  return worst;
}

std::vector<Uv> Spot::uvs() const {
  std::vector<Uv> found;
  found.reserve(feet.size());
  for (const Foot& foot : feet) {
    found.push_back(foot.uv);
  }
  return found;
}

Spot spot_at(const Meeting& meeting, const Vec& point, const std::vector<Uv>& near) {
  Spot spot{point, {}};
  spot.feet.reserve(near.size());
  for (std::size_t k = 0; k < near.size(); ++k) {
    spot.feet.push_back(meeting.surfaces[k]->foot(point, near[k]));
  }
  return spot;
}

double off_pin(const Meeting& meeting, const Spot& spot) {
  return meeting.pin ? std::abs(pin_equation(meeting, spot).first) : 0;
}

Spot settle(const Meeting& meeting, const Vec& start, const std::vector<Uv>& near) {
  Spot spot = spot_at(meeting, start, near);
  double last_length = HUGE_VAL;
  for (int count = 0; count < MOST_STEPS && std::isfinite(spot.miss()); ++count) {
    Equations equations;
    for (const Foot& foot : spot.feet) {
      equations.add(foot.normal, foot.height - meeting.height);
    }
    if (!meeting.tangent_pairs.empty()) {
      add_tangencies(meeting, spot, equations);
    }
    if (meeting.pin) {
      const auto [residual, gradient] = pin_equation(meeting, spot);
      equations.add(gradient, residual);
    }
    const Vec step = equations.step();
    const double length = step.Modulus();
    // Small steps that no longer shrink are noise.
    if (length < SETTLED || (length < tolerance::NOISE && length > 0.9 * last_length)) {
      break;
    }
    last_length = length;
    spot = spot_at(meeting, spot.point + step, spot.uvs());
  }
  return spot;
}

} // namespace flexion::rebuild
