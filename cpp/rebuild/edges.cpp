// Finds the curve of each edge between its new vertices, on its new surfaces.
//
// Most edges are the old curve, moved and trimmed anew. The others are traced: the old edge, drawn in the parameters
// of one of its faces and stretched to the new vertices, gives points that are then settled on both surfaces. Following
// the old edge picks the right branch of the intersection, and works where the surfaces are tangent.
#include "change.h"
#include "curves.h"
#include "meeting.h"
#include "pcurves.h"
#include "poles.h"

namespace flexion::rebuild {
namespace {

constexpr int FEWEST_STEPS = 12, MOST_STEPS = 200;
// Where an edge is tested against its surfaces. Uneven, so that no symmetry hides a gap.
constexpr std::array<double, 5> TEST_SHARES{0.07, 0.29, 0.5, 0.76, 0.95};

class Tracer {
public:
  Tracer(Change& change, EdgeId id)
      : change_(change), before_(change.before), id_(id), old_(change.before.edges[id]),
        edge_(change.after.edges[id]), sides_{old_.uses.front(), old_.uses.back()}, faces_(before_.faces_along(id)),
        is_seam_(change.is_seam(id)) {
    Meeting old_meeting;
    for (const UseId use : sides_) {
      old_meeting.surfaces.push_back(&before_.surface_of(use));
      meeting_.surfaces.push_back(&change.after.surface_of(use));
    }
    for (const double share : TEST_SHARES) {
      const Spot spot = spot_at(old_meeting, before_.point(id, share), old_uvs(share));
      old_miss_ = std::max(old_miss_, spot.miss());
      was_tangent_ = was_tangent_ && sine(spot.feet[0].normal, spot.feet[1].normal) < tolerance::TANGENT;
    }
    for (const int end : {0, 1}) {
      ends_[end] = spot_at(meeting_, change.after.vertices[edge_.ends[end]].point, old_uvs(end));
      old_miss_ = std::max(old_miss_, distance(before_.vertices[old_.ends[end]].point, before_.point(id, end)));
    }
  }

  void trace() {
    const bool is_carried = carry();
    if (!is_carried && !follow()) {
      before_.refuse(was_tangent_ && change_.has_spline(faces_)
                         ? "{} would no longer be tangent, for a spline face cannot change its shape"
                         : "{} no longer meet along their edge",
                     faces_);
    }
    const double allowed = tolerance::FIT + 2 * miss_;
    for (const UseId use : edge_.uses) {
      const Handle(Geom2d_Curve) old = is_carried ? before_.uses[use].pcurve : Handle(Geom2d_Curve)();
      change_.after.uses[use].pcurve =
          pcurve_of(change_.after, use, {before_.uv(use, 0), before_.uv(use, 1)}, old, allowed);
    }
    set_tolerances(change_.after, id_);
    if (edge_.tolerance > 2 * old_.tolerance + 4 * (old_miss_ + tolerance::NOISE)) {
      before_.refuse("the new edge of {} could not be drawn accurately", faces_);
    }
  }

private:
  Change& change_;
  const Body& before_;
  EdgeId id_;
  const Edge& old_;
  Edge& edge_;
  // A free edge has the same use twice.
  std::array<UseId, 2> sides_;
  std::vector<FaceId> faces_;
  bool is_seam_, was_tangent_ = true;
  // Its surfaces are those of the two sides.
  Meeting meeting_;
  std::array<Spot, 2> ends_;
  // How far the old and the new curve are from their surfaces.
  double old_miss_ = 0, miss_ = 0;

  std::vector<Uv> old_uvs(double share) const { return {before_.uv(sides_[0], share), before_.uv(sides_[1], share)}; }

  void take(const Arc& arc) { edge_.curve = arc.curve, edge_.first = arc.first, edge_.last = arc.last; }
  void mark_folded() { change_.folded.insert(change_.folded.end(), faces_.begin(), faces_.end()); }

  bool carry() {
    const std::vector<gp_Trsf> motions = change_.motions_of(faces_);
    return !old_.curve.IsNull() &&
           std::any_of(motions.begin(), motions.end(), [&](const gp_Trsf& motion) { return carry_by(motion); });
  }

  bool carry_by(const gp_Trsf& motion) {
    const double slack = change_.slack(faces_, was_tangent_), allowed = old_miss_ + slack;
    const auto at = [&](double parameter) { return moved(old_.curve->Value(parameter).XYZ(), motion); };
    std::array<double, 2> range{old_.first, old_.last};
    for (const int end : {0, 1}) {
      const Vec point = moved(ends_[end].point, motion.Inverted());
      if (distance(point, before_.vertices[old_.ends[end]].point) > tolerance::EXACT) {
        range[end] = parameter_on(*old_.curve, point, range[end]);
      }
      if (distance(at(range[end]), ends_[end].point) > allowed + ends_[end].miss()) {
        return false;
      }
    }
    const bool overlaps = old_.curve->IsPeriodic() && range[1] - range[0] > old_.curve->Period() + tolerance::PARALLEL;
    if (range[1] <= range[0] || overlaps ||
        distance(at(range[0]), at((range[0] + range[1]) / 2)) < tolerance::COLLAPSED) {
      return false;
    }
    miss_ = 0;
    for (const double share : TEST_SHARES) {
      miss_ = std::max(miss_, spot_at(meeting_, at(between(range[0], range[1], share)), guess_uvs(share)).miss());
    }
    if (miss_ > allowed) {
      return false;
    }
    const bool is_still = motion.Form() == gp_Identity;
    take({is_still ? old_.curve : Handle(Geom_Curve)::DownCast(old_.curve->Transformed(motion)), range[0], range[1]});
    return true;
  }

  // How far an end of the edge has moved in the parameters of one side. At a pole, u does as at the other end.
  Uv shift(int side, int end) const {
    const auto at = [&](int which) { return ends_[which].feet[side].uv - before_.uv(sides_[side], which); };
    const auto is_pole = [&](int which) { return before_.is_pole(old_.ends[which], before_.uses[sides_[side]].face); };
    return is_pole(end) ? Uv(is_pole(1 - end) ? 0 : at(1 - end).X(), at(end).Y()) : at(end);
  }

  std::vector<Uv> guess_uvs(double share) const {
    std::vector<Uv> uvs = old_uvs(share);
    for (const int side : {0, 1}) {
      uvs[side] += between(shift(side, 0), shift(side, 1), share);
    }
    return uvs;
  }

  bool follow() {
    const auto is_flat = [&](int side) { return meeting_.surfaces[side]->kind() == SurfaceKind::Plane; };
    const auto radius = [&](int side) { return meeting_.surfaces[side]->bend_radius(old_uvs(0.5)[side]); };
    const int guide = radius(1) < radius(0);
    const double chord = distance(ends_[0].point, ends_[1].point);
    const double bulge = distance(ends_[0].point, meeting_.surfaces[guide]->at(guess_uvs(0.5)[guide]));
    if (chord < tolerance::COLLAPSED && !old_.is_closed() && bulge < bulge_of_old() / 2 + tolerance::COLLAPSED) {
      take({{}, 0, 1});
      mark_folded();
      return true;
    }
    if (runs_backwards(guide) && (!is_flat(guide) || runs_backwards(1 - guide))) {
      mark_folded();
    }
    if (is_flat(0) && is_flat(1) && !is_seam_) {
      miss_ = std::max(ends_[0].miss(), ends_[1].miss());
      return take_plain({ends_[0], ends_[1]});
    }
    const auto is_tangent = [](const Spot& at) {
      return sine(at.feet[0].normal, at.feet[1].normal) < tolerance::TANGENT;
    };
    if (!is_seam_ && is_tangent(ends_[0]) && is_tangent(ends_[1])) {
      if (take_guess(guide) || follow_from(guide, {meeting_.surfaces, {{0, 1}}, {}}) || take_rough_guess(guide) ||
          take_rough_guess(1 - guide)) {
        return true;
      }
    }
    const bool may_crease = is_seam_ || !was_tangent_ || !change_.has_spline(faces_);
    return may_crease && (follow_from(guide, meeting_) || follow_from(1 - guide, meeting_));
  }

  double bulge_of_old() const { return distance(before_.point(id_, 0), before_.point(id_, 0.5)); }

  bool runs_backwards(int side) const {
    const Uv was = old_uvs(1)[side] - old_uvs(0)[side];
    const auto [along_u, along_v] = meeting_.surfaces[side]->tangents(old_uvs(0.5)[side]);
    const Uv is = was + shift(side, 1) - shift(side, 0);
    const double agreement = was.X() * is.X() * along_u.SquareModulus() + was.Y() * is.Y() * along_v.SquareModulus();
    return !old_.is_closed() && !old_.curve.IsNull() && agreement < 0;
  }

  bool take_plain(const std::vector<Spot>& spots) {
    std::vector<Vec> points;
    std::transform(spots.begin(), spots.end(), std::back_inserter(points), [](const Spot& spot) { return spot.point; });
    const std::optional<Arc> arc = plain_arc(points, meeting_.surfaces, tolerance::FIT + 2 * miss_);
    if (arc) {
      take(*arc);
    }
    return arc.has_value();
  }

  // The guesses at even steps along the edge, settled on the surfaces of `meeting` if there is one.
  std::vector<Spot> spots_along(int guide, int steps, const Meeting* meeting) {
    std::vector<Spot> spots{ends_[0]};
    for (int step = 1; step < steps; ++step) {
      std::vector<Uv> near = guess_uvs(double(step) / steps);
      const Vec start = meeting_.surfaces[guide]->at(near[guide]);
      spots.push_back(meeting ? settle(*meeting, start, near) : spot_at(meeting_, start, near));
    }
    spots.push_back(ends_[1]);
    miss_ = 0;
    for (const Spot& spot : spots) {
      miss_ = std::max(miss_, spot.miss());
    }
    return spots;
  }

  double known_miss() const { return std::max({old_miss_, ends_[0].miss(), ends_[1].miss()}); }

  // Most tangent edges are a ruling or a cross-section of their more curved face, which the guess is already. Settling
  // it would only add noise, and much of it where a straight fillet runs into a round one.
  bool take_guess(int guide) {
    const std::vector<Spot> spots = spots_along(guide, FEWEST_STEPS, nullptr);
    return miss_ <= 2 * known_miss() + tolerance::TANGENT_NOISE && take_plain(spots);
  }

  // Where one fillet continues another, the two are so alike that the noise of both decides where they touch.
  bool take_rough_guess(int guide) {
    const std::vector<Spot> spots = spots_along(guide, FEWEST_STEPS, nullptr);
    return miss_ <= known_miss() + 2 * tolerance::NOISE && (take_plain(spots) || take_spline(spots, meeting_));
  }

  bool follow_from(int guide, const Meeting& meeting) {
    for (int steps = std::max(FEWEST_STEPS, before_.steps_along(id_)); steps <= MOST_STEPS; steps *= 4) {
      const std::vector<Spot> spots = spots_along(guide, steps, is_seam_ ? nullptr : &meeting);
      if (miss_ > known_miss() + tolerance::NOISE) {
        return false;
      }
      if (take_plain(spots)) {
        return true;
      }
      if (is_one_branch(spots)) {
        return take_spline(spots, meeting);
      }
    }
    return false;
  }

  // Points on one branch of an intersection advance along it, with the same face to their left all the way.
  static bool is_one_branch(const std::vector<Spot>& spots) {
    bool has_left = false, has_right = false;
    for (std::size_t k = 1; k + 1 < spots.size(); ++k) {
      const Vec in = unit(spots[k].point - spots[k - 1].point), out = unit(spots[k + 1].point - spots[k].point);
      const Vec along = spots[k].feet[0].normal.Crossed(spots[k].feet[1].normal);
      if (in.Dot(out) <= 0) {
        return false;
      }
      has_left = has_left || along.Dot(out) > tolerance::TANGENT;
      has_right = has_right || along.Dot(out) < -tolerance::TANGENT;
    }
    return !(has_left && has_right);
  }

  // False if the spline strays from the surfaces, however many points it is given.
  bool take_spline(const std::vector<Spot>& spots, const Meeting& meeting) {
    std::vector<std::pair<double, Vec>> points{{0, spots[0].point}};
    for (std::size_t k = 1; k < spots.size(); ++k) {
      points.emplace_back(points.back().first + distance(spots[k - 1].point, spots[k].point), spots[k].point);
    }
    const auto uvs_near = [&](double parameter) {
      const auto is_before = [&](const std::pair<double, Vec>& point) { return point.first < parameter; };
      return spots[std::partition_point(points.begin(), points.end() - 1, is_before) - points.begin()].uvs();
    };
    const auto miss_at = [&](double parameter, const Vec& point) {
      return spot_at(meeting, point, uvs_near(parameter)).miss();
    };
    const Handle(Geom_BSplineCurve) spline = fit_spline(points, [&](double parameter, const Vec& guess) {
      const bool is_close = miss_at(parameter, guess) <= tolerance::FIT / 4 + 2 * miss_;
      return is_close ? std::nullopt : std::optional(settle(meeting, guess, uvs_near(parameter)).point);
    });
    for (int span = 1; span < spline->NbKnots(); ++span) {
      const double parameter = (spline->Knot(span) + spline->Knot(span + 1)) / 2;
      if (miss_at(parameter, spline->Value(parameter).XYZ()) > 2 * miss_ + tolerance::NOISE) {
        return false;
      }
    }
    take({Handle(Geom_Curve)(spline), 0, points.back().first});
    return true;
  }
};

} // namespace

void trace_edges(Change& change, Watch& watch) {
  Body& body = change.after;
  std::vector<EdgeId> edges, poles;
  for (EdgeId id = 0; id < count_of(body.edges); ++id) {
    const Edge& edge = body.edges[id];
    const auto is_new = [&](UseId use) { return body.faces[body.uses[use].face].has_new_surface; };
    if (body.vertices[edge.ends[0]].is_changed || body.vertices[edge.ends[1]].is_changed ||
        std::any_of(edge.uses.begin(), edge.uses.end(), is_new)) {
      (edge.is_degenerate ? poles : edges).push_back(id);
    }
  }
  for (const EdgeId id : edges) {
    watch.check();
    body.require_closed_at(id);
    Tracer(change, id).trace();
  }
  for (EdgeId id = 0; id < count_of(body.edges); ++id) {
    if (body.edges[id].is_degenerate && (contains(poles, id) || body.is_changed(body.faces_along(id)[0]))) {
      span_pole(body, change.before, id);
      set_tolerances(body, id);
    }
  }
}

} // namespace flexion::rebuild
