// Makes the surface that a rolling ball traces.
//
// The ball's centre runs along the spine, where it is at the same height above both supports. Each cross-section is an
// exact arc between the two points of contact. The arcs' three poles and weight are interpolated along the spine.
#include "blend.h"
#include "curves.h"
#include "meeting.h"

#include <Geom_BSplineSurface.hxx>
#include <NCollection_Array1.hxx>
#include <NCollection_Array2.hxx>

namespace flexion::rebuild {
namespace {

constexpr int SPINE_STEPS = 24, MOST_SECTIONS = 768;
// An open fillet is rolled on for up to this many steps past each end, for its ends may have moved.
constexpr int SPARE_STEPS = 8;
// Each arc is longer at both ends by this share, so that the lines of contact are inside the surface.
constexpr double SPARE_ARC = 0.05;
// A rational quadratic arc must be well short of a half turn.
constexpr double LEAST_WEIGHT = 0.05;

class Roller {
public:
  Roller(const Change& change, const Blend& blend, double height) : change_(change), blend_(blend), height_(height) {
    for (const UseId support : blend.supports) {
      meeting_.surfaces.push_back(&change.after.surface_of(support));
    }
    meeting_.height = height;
  }

  std::optional<Surface> roll() {
    if (!follow_old_spine()) {
      return {};
    }
    for (int end = 0; end < 2 && !blend_.is_closed; ++end) {
      roll_on();
      std::reverse(stations_.begin(), stations_.end());
    }
    std::vector<std::pair<double, Vec>> points;
    for (const auto& [parameter, spot] : stations_) {
      points.emplace_back(parameter, spot.point);
    }
    spine_ = interpolate(points);
    for (int steps = SPINE_STEPS; steps <= MOST_SECTIONS; steps *= 2) {
      const std::optional<Surface> surface = through_sections(steps);
      if (!surface || is_accurate(*surface, steps)) {
        return surface;
      }
    }
    return {};
  }

private:
  const Change& change_;
  const Blend& blend_;
  double height_;
  Meeting meeting_;
  // Centres of the ball, by the fillet's parameter.
  std::vector<std::pair<double, Spot>> stations_;
  // Through the stations. It only spaces the sections smoothly; each is settled anew.
  Handle(Geom_BSplineCurve) spine_;

  bool fits(const Spot& ball) const {
    const auto touches = [&](const Foot& foot) { return std::abs(foot.height - height_) < tolerance::FIT; };
    return touches(ball.feet[0]) && touches(ball.feet[1]) &&
           sine(ball.feet[0].normal, ball.feet[1].normal) > tolerance::TANGENT;
  }

  // The spine runs across both normals.
  static Vec heading(const Spot& ball) { return unit(ball.feet[0].normal.Crossed(ball.feet[1].normal)); }

  // Each old centre is carried by the more curved support, and then settled.
  bool follow_old_spine() {
    const Body& body = change_.before;
    const Meeting old{{&body.surface_of(blend_.supports[0]), &body.surface_of(blend_.supports[1])}, {}, {}};
    std::vector<Uv> near{body.uv(blend_.supports[0], 0.5), body.uv(blend_.supports[1], 0.5)};
    const int guide = old.surfaces[1]->bend_radius(near[1]) < old.surfaces[0]->bend_radius(near[0]);
    Spot last_old;
    for (int step = 0; step <= SPINE_STEPS; ++step) {
      const double share = double(step) / SPINE_STEPS;
      const Spot was = spot_at(old, centre_of(body, blend_, share), near);
      near = was.uvs();
      const Vec contact = meeting_.surfaces[guide]->at(near[guide]);
      const Spot ball =
          settle(meeting_, contact + meeting_.surfaces[guide]->foot(contact, near[guide]).normal * height_, near);
      // A ball too large for a bend runs backwards round it.
      if (!fits(ball) || (step > 0 && heading(ball).Dot(ball.point - stations_.back().second.point) *
                                              heading(was).Dot(was.point - last_old.point) <=
                                          0)) {
        return false;
      }
      stations_.emplace_back(between(blend_.first, blend_.last, share), ball);
      last_old = was;
    }
    return true;
  }

  // Stops early where the ball no longer fits, turns sharply, or would come round to its start.
  void roll_on() {
    for (int step = 0; step < SPARE_STEPS; ++step) {
      const auto& [parameter, ball] = stations_.back();
      const auto& [earlier_parameter, earlier] = stations_[stations_.size() - 2];
      const Vec stride = ball.point - earlier.point;
      const Spot next = settle(meeting_, ball.point + heading(ball) * heading(ball).Dot(stride), ball.uvs());
      if (!fits(next) || distance(next.point - ball.point, stride) > stride.Modulus() / 3 ||
          sine(next.feet[0].normal, next.feet[1].normal) < sine(earlier.feet[0].normal, earlier.feet[1].normal) / 2 ||
          distance(next.point, stations_[0].second.point) < 2 * stride.Modulus()) {
        return;
      }
      stations_.emplace_back(2 * parameter - earlier_parameter, next);
    }
  }

  double parameter(double share) const { return between(stations_.front().first, stations_.back().first, share); }

  Spot ball_at(double share) const {
    const Spot& near = stations_[std::lround(share * double(stations_.size() - 1))].second;
    return settle(meeting_, spine_->Value(parameter(share)).XYZ(), near.uvs());
  }

  std::optional<Surface> through_sections(int steps) const {
    // The two ends, the middle pole times its weight, and that weight.
    std::array<std::vector<std::pair<double, Vec>>, 4> rows;
    for (int step = 0; step <= steps; ++step) {
      const Spot ball = ball_at(double(step) / steps);
      const Vec &one = ball.feet[0].normal, &other = ball.feet[1].normal;
      const double half_angle = std::atan2(sine(one, other), one.Dot(other)) * (0.5 + SPARE_ARC),
                   weight = std::cos(half_angle);
      if (!fits(ball) || weight < LEAST_WEIGHT) {
        return {};
      }
      const Vec middle = unit(one + other) * -height_, aside = unit(other - one) * (-height_ * std::sin(half_angle));
      const Vec chord = ball.point + middle * weight;
      const std::array<Vec, 4> values{chord - aside, ball.point * weight + middle, chord + aside, Vec(weight, 0, 0)};
      for (int row = 0; row < 4; ++row) {
        rows[row].emplace_back(parameter(double(step) / steps), values[row]);
      }
    }
    std::array<Handle(Geom_BSplineCurve), 4> curves;
    std::transform(rows.begin(), rows.end(), curves.begin(), interpolate);
    NCollection_Array2<gp_Pnt> poles(1, steps + 1, 1, 3);
    NCollection_Array2<double> weights(1, steps + 1, 1, 3);
    for (int k = 1; k <= steps + 1; ++k) {
      for (int row = 0; row < 3; ++row) {
        weights(k, row + 1) = row == 1 ? curves[3]->Pole(k).X() : 1;
        poles(k, row + 1) = curves[row]->Pole(k).XYZ() / weights(k, row + 1);
      }
    }
    NCollection_Array1<double> knots(1, 2);
    NCollection_Array1<int> multiplicities(1, 2);
    knots(1) = between(blend_.sides[0], blend_.sides[1], -SPARE_ARC),
    knots(2) = between(blend_.sides[0], blend_.sides[1], 1 + SPARE_ARC);
    multiplicities.Init(3);
    const Handle(Geom_BSplineSurface) spline = new Geom_BSplineSurface(
        poles, weights, curves[0]->Knots(), knots, curves[0]->Multiplicities(), multiplicities, curves[0]->Degree(), 2);
    if (blend_.along == 2) {
      spline->ExchangeUV();
    }
    return Surface(spline, change_.before.faces[blend_.face].surface.is_reversed());
  }

  bool is_accurate(const Surface& surface, int steps) const {
    for (int step = 0; step < steps; ++step) {
      const double share = (step + 0.5) / steps;
      const Spot ball = ball_at(share);
      for (const int side : {0, 1}) {
        Uv near;
        near.SetCoord(blend_.along, parameter(share)), near.SetCoord(3 - blend_.along, blend_.sides[side]);
        if (surface.foot(ball.point - ball.feet[side].normal * height_, near).distance > tolerance::FIT / 4) {
          return false;
        }
      }
    }
    return true;
  }
};

} // namespace

std::optional<Surface> rolled(const Change& change, const Blend& blend, double height) {
  return Roller(change, blend, height).roll();
}

} // namespace flexion::rebuild
