#include "instance.h"

#include <algorithm>

namespace flexion::bridge {
namespace {

template <typename Record, typename Change>
void append(rust::Vec<Record>& records, std::uint32_t from, std::uint32_t to, Change change) {
  for (std::uint32_t index = from; index < to; ++index) {
    Record record = records[index];
    change(record);
    records.push_back(record);
  }
}

} // namespace

Extent::Extent(const Topology& topology, std::uint32_t body)
    : leaves(topology.leaves.size()), faces(topology.faces.size()), uses(topology.uses.size()),
      samples(topology.samples.size()), edges(topology.edges.size()), points(topology.points.size()),
      vertices(topology.vertices.size()), body(body) {}

void Instance::repeat(Topology& topology, const gp_Trsf& motion, std::uint32_t body) const {
  const Extent now(topology, body);
  const gp_Mat rotation = motion.VectorialPart();
  const auto turn = [&](Xyz& own) { own = xyz(gp_XYZ(own.x, own.y, own.z).Multiplied(rotation)); };
  const auto move = [&](Xyz& own) {
    own = xyz(gp_XYZ(own.x, own.y, own.z).Multiplied(rotation) + motion.TranslationPart());
  };
  append(topology.points, from.points, to.points, move);
  append(topology.vertices, from.vertices, to.vertices, move);
  append(topology.uses, from.uses, to.uses, [&](EdgeUse& use) { use.edge += now.edges - from.edges; });
  append(topology.samples, from.samples, to.samples, [&](Sample& sample) {
    move(sample.point);
    turn(sample.normal);
  });
  append(topology.edges, from.edges, to.edges, [&](Edge& edge) {
    move(edge.centre);
    turn(edge.axis);
    for (std::uint32_t& end : edge.ends) {
      end += end == 0 ? 0 : now.vertices - from.vertices;
    }
    edge.points_end += now.points - from.points;
  });
  append(topology.leaves, from.leaves, to.leaves, [&](Leaf& leaf) {
    move(leaf.origin);
    std::for_each(leaf.axes.begin(), leaf.axes.end(), turn);
    leaf.faces_end += now.faces - from.faces;
  });
  append(topology.faces, from.faces, to.faces, [&](Face& face) {
    if (face.surface != SurfaceType::Freeform) {
      move(face.point);
      turn(face.direction);
    }
    face.body += now.body - from.body;
    face.uses_end += now.uses - from.uses;
    face.samples_end += now.samples - from.samples;
  });
}

} // namespace flexion::bridge
