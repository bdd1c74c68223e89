#include "flexion/src/occt/rebuild/bridge.rs.h"

#include "rebuild.h"

#include <gp_Quaternion.hxx>

#include <algorithm>
#include <iterator>

namespace flexion::bridge {
namespace {

gp_XYZ vector_of(const std::array<double, 3>& xyz) { return {xyz[0], xyz[1], xyz[2]}; }

rebuild::Description description_of(const KnownSurface& surface) {
  // The two enumerations are in one order.
  return {rebuild::SurfaceKind(surface.kind), vector_of(surface.point), vector_of(surface.direction), surface.sizes};
}

rebuild::FaceEdit edit_of(const SurfaceEdit& edit) {
  gp_Trsf motion;
  const auto [x, y, z, w] = edit.rotation;
  motion.SetTransformation(gp_Quaternion(x, y, z, w), gp_Vec(vector_of(edit.translation)));
  return {int(edit.face), motion, edit.sizes, edit.fillet_radius};
}

rust::Vec<Succession> pairs_of(const rebuild::Successors& successors) {
  rust::Vec<Succession> pairs;
  for (std::uint32_t from = 0; from < successors.size(); ++from) {
    for (const int to : successors[from]) {
      pairs.push_back({from, std::uint32_t(to)});
    }
  }
  return pairs;
}

} // namespace

Outcome rebuild_shape(const Shape& shape, rust::Slice<const KnownSurface> surfaces,
                      rust::Slice<const SurfaceEdit> edits, bool is_preview, const Onlooker& onlooker) {
  std::vector<rebuild::Description> descriptions(surfaces.size());
  std::vector<rebuild::FaceEdit> face_edits(edits.size());
  std::transform(surfaces.begin(), surfaces.end(), descriptions.begin(), description_of);
  std::transform(edits.begin(), edits.end(), face_edits.begin(), edit_of);
  const rebuild::Options options{is_preview, [&](double share) { return onlooker.proceed(share); }};
  Outcome outcome{};
  try {
    const rebuild::Rebuilt rebuilt = rebuild::rebuild(shape, descriptions, face_edits, options);
    outcome.shape = std::make_unique<Shape>(rebuilt.shape);
    outcome.history = std::make_unique<HistoryHandle>(rebuilt.history);
    outcome.is_topology_kept = rebuilt.is_topology_kept;
    outcome.faces = pairs_of(rebuilt.faces);
    outcome.edges = pairs_of(rebuilt.edges);
    outcome.vertices = pairs_of(rebuilt.vertices);
  } catch (const rebuild::Refusal& refusal) {
    outcome.cause = rust::String::lossy(refusal.cause);
    std::copy(refusal.faces.begin(), refusal.faces.end(), std::back_inserter(outcome.faces_at_fault));
  } catch (const rebuild::Cancelled&) {
    // The onlooker has the error to return.
  }
  return outcome;
}

} // namespace flexion::bridge
