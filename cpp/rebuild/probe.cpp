#include "probe.h"

namespace flexion::rebuild {
namespace {

constexpr int MOST_HALVINGS = 18;
constexpr int MOST_ROOT_STEPS = 30;
// A parabola runs one way if its middle is off its chord by under a quarter of its rise. The rest is a margin.
constexpr double MONOTONIC = 0.15;
constexpr int MOST_RAYS = 12;
// Faces this close to a ray's start count as passing through it.
constexpr double THICKNESS = tolerance::SLIVER / 2;

class Search {
public:
  std::vector<Hit> hits;

  Search(Probe& probe, FaceId face, const Path& path) : probe_(probe), face_(face), path_(path) {}

  void run(int steps) {
    Sample from = at(0);
    for (int step = 1; step <= steps; ++step) {
      Sample to = at(double(step) / steps);
      search(from, to, 0);
      from = to;
    }
  }

private:
  struct Sample {
    double share;
    Vec point;
    // Most parts are outside the box, and never need it.
    std::optional<Foot> foot;
  };

  Probe& probe_;
  FaceId face_;
  const Path& path_;

  Sample at(double share) const { return {share, path_(share), {}}; }

  const Foot& foot(Sample& sample) {
    if (!sample.foot) {
      sample.foot = probe_.foot(face_, sample.point);
    }
    return *sample.foot;
  }

  void report(Sample& sample, bool is_through) {
    if (foot(sample).distance <= tolerance::NOISE && !probe_.face_box(face_).IsOut(gp_Pnt(sample.point))) {
      if (const std::optional<int> winding = probe_.outline(face_).winding(foot(sample).uv); winding != 0) {
        hits.push_back({sample.point, foot(sample), is_through, winding});
      }
    }
  }

  void search(Sample& from, Sample& to, int depth) {
    Sample middle = at((from.share + to.share) / 2);
    Bnd_Box box;
    box.Add(gp_Pnt(from.point)), box.Add(gp_Pnt(to.point));
    box.Enlarge(2 * distance_to_segment(middle.point, from.point, to.point));
    const double length = distance(from.point, middle.point) + distance(middle.point, to.point);
    if (box.IsOut(probe_.face_box(face_)) ||
        foot(from).distance + foot(to).distance > 1.1 * length + tolerance::SLIVER) {
      return;
    }
    const double first = foot(from).height, last = foot(to).height, half = foot(middle).height;
    const double bend = std::abs(half - (first + last) / 2), lowest = std::min(std::abs(first), std::abs(last));
    const bool changes_side = (first < 0) != (last < 0);
    if (depth == MOST_HALVINGS || is_short(length, foot(middle))) {
      if (std::max({std::abs(first), std::abs(half), std::abs(last)}) <= tolerance::NOISE) {
        report(from, false), report(middle, false), report(to, false);
        return;
      }
      if (depth == MOST_HALVINGS || bend <= MONOTONIC * std::abs(last - first)) {
        Sample nearest = changes_side ? root(from, to) : std::abs(first) == lowest ? from : to;
        const bool is_at_end = (from.share == 0 && std::abs(first) <= tolerance::NOISE) ||
                               (to.share == 1 && std::abs(last) <= tolerance::NOISE);
        return report(nearest, changes_side && !is_at_end);
      }
      if (!changes_side && lowest > 2 * bend + tolerance::NOISE) {
        return;
      }
    }
    search(from, middle, depth + 1);
    search(middle, to, depth + 1);
  }

  // Whether three heights tell how the height runs over this length.
  bool is_short(double length, const Foot& near) {
    const Surface& surface = probe_.body().faces[face_].surface;
    return surface.kind() == SurfaceKind::Other
               ? length <= 2 * probe_.grid(face_).spacing
               : surface.kind() == SurfaceKind::Plane || length <= 2 * surface.bend_radius(near.uv) + near.distance;
  }

  // By false position, which is quick where the height is nearly linear.
  Sample root(Sample from, Sample to) {
    for (int count = 0;; ++count) {
      const double first = foot(from).height, last = foot(to).height;
      Sample next = at(between(from.share, to.share, first / (first - last)));
      if (std::abs(foot(next).height) < tolerance::EXACT || count == MOST_ROOT_STEPS) {
        return next;
      }
      ((foot(next).height < 0) == (first < 0) ? from : to) = next;
    }
  }
};

// Directions that spread evenly and line up with nothing in a part, from the powers of an irrational number.
Vec scattered(int index) {
  const auto part = [&](double step) { return std::fmod(0.3 + step * index, 1) - 0.5; };
  return {part(0.8191725134), part(0.6710436067), part(0.5497004779)};
}

} // namespace

const Bnd_Box& Probe::edge_box(EdgeId edge) {
  if (!edge_boxes_[edge]) {
    Bnd_Box& box = edge_boxes_[edge].emplace();
    const int steps = body_.steps_along(edge);
    Vec from = body_.point(edge, 0);
    box.Add(gp_Pnt(from));
    for (int step = 1; step <= steps; ++step) {
      const Vec to = body_.point(edge, double(step) / steps),
                bulge = body_.point(edge, (step - 0.5) / steps) * 2 - from - to;
      box.Add(gp_Pnt(to)), box.Add(gp_Pnt(from + bulge)), box.Add(gp_Pnt(to + bulge));
      from = to;
    }
    box.Enlarge(tolerance::SLIVER + body_.edges[edge].tolerance);
  }
  return *edge_boxes_[edge];
}

const Bnd_Box& Probe::face_box(FaceId id) {
  if (!faces_[id].box) {
    Bnd_Box& box = faces_[id].box.emplace();
    const Face& face = body_.faces[id];
    for (const UseId use : face.uses) {
      box.Add(edge_box(body_.uses[use].edge));
    }
    // On the other surfaces, every point of a face is on a straight line between two points of its edges.
    if (const SurfaceKind kind = face.surface.kind();
        kind == SurfaceKind::Sphere || kind == SurfaceKind::Torus || kind == SurfaceKind::Other) {
      for (const Vec& point : grid(id).points) {
        box.Add(gp_Pnt(point));
      }
      box.Enlarge(box.GetGap() + grid(id).bulge);
    }
  }
  return *faces_[id].box;
}

const Outline& Probe::outline(FaceId face) {
  return faces_[face].outline ? *faces_[face].outline : faces_[face].outline.emplace(body_, face);
}

Uv Probe::Grid::uv(int index) const {
  return box.at(double(index % (GRID_CELLS + 1)) / GRID_CELLS, double(index / (GRID_CELLS + 1)) / GRID_CELLS);
}

const Probe::Grid& Probe::grid(FaceId face) {
  if (!faces_[face].grid) {
    constexpr int ROW = GRID_CELLS + 1;
    const Surface& surface = body_.faces[face].surface;
    Grid& grid = faces_[face].grid.emplace();
    grid.box = body_.faces[face].uses.empty() ? surface.bounds() : body_.uv_box(face);
    for (int index = 0; index < ROW * ROW; ++index) {
      const Vec point = surface.at(grid.uv(index));
      for (const auto& [stride, place] : {std::pair(1, index % ROW), std::pair(ROW, index / ROW)}) {
        if (place >= 2) {
          const Vec &last = grid.points[index - stride], &before = grid.points[index - 2 * stride];
          grid.spacing = std::max({grid.spacing, distance(point, last), distance(last, before)});
          grid.bulge = std::max(grid.bulge, distance_to_segment(last, before, point));
        }
      }
      grid.points.push_back(point);
    }
  }
  return *faces_[face].grid;
}

Foot Probe::foot(FaceId face, const Vec& point) {
  const Surface& surface = body_.faces[face].surface;
  if (surface.kind() != SurfaceKind::Other) {
    return surface.foot(point, {});
  }
  const Grid& known = grid(face);
  const auto is_nearer = [&](const Vec& a, const Vec& b) {
    return (a - point).SquareModulus() < (b - point).SquareModulus();
  };
  const auto nearest = std::min_element(known.points.begin(), known.points.end(), is_nearer);
  // A point on the seam of a closed spline is in the grid twice, and the foot may be on either side.
  const Uv start = known.uv(int(nearest - known.points.begin()));
  Foot best = surface.foot(point, start, &known.box);
  for (const int parameter : {1, 2}) {
    Uv across = start;
    across.SetCoord(parameter, (known.box.low + known.box.high - start).Coord(parameter));
    if (best.distance > std::abs(best.height) + tolerance::FIT &&
        distance(surface.at(across), *nearest) < tolerance::SLIVER) {
      const Foot other = surface.foot(point, across, &known.box);
      best = other.distance < best.distance ? other : best;
    }
  }
  return best;
}

std::vector<Hit> Probe::hits(FaceId face, const Path& path, int steps) {
  Search search(*this, face, path);
  search.run(steps);
  return std::move(search.hits);
}

std::optional<std::array<int, 2>> Probe::windings_along(const Vec& point, const Vec& direction) {
  std::array<int, 2> windings{};
  for (FaceId face = 0; face < count_of(body_.faces); ++face) {
    const Bnd_Box& box = face_box(face);
    const double reach = distance(point, box.CornerMin().XYZ()) + std::sqrt(box.SquareExtent());
    const Path ray = [&](double share) { return point + direction * between(-THICKNESS, reach, share); };
    for (const Hit& hit : hits(face, ray, 1)) {
      const double slope = hit.foot.normal.Dot(direction);
      if (!hit.is_through || !hit.winding || std::abs(slope) < tolerance::TANGENT) {
        return {};
      }
      const int count = slope > 0 ? *hit.winding : -*hit.winding;
      windings[0] += count;
      windings[1] += direction.Dot(hit.point - point) > THICKNESS ? count : 0;
    }
  }
  return windings;
}

std::optional<std::array<int, 2>> Probe::windings_across(const Vec& point, const Vec& normal) {
  std::vector<std::array<int, 2>> answers;
  for (int ray = 0; ray < MOST_RAYS; ++ray) {
    if (const auto windings = windings_along(point, unit(normal + scattered(ray)))) {
      if (contains(answers, *windings)) {
        return windings;
      }
      answers.push_back(*windings);
    }
  }
  return {};
}

} // namespace flexion::rebuild
