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

gp_Trsf transformation_of(const RigidMotion& motion) {
  gp_Trsf transformation;
  const auto [x, y, z, w] = motion.rotation;
  transformation.SetTransformation(gp_Quaternion(x, y, z, w), gp_Vec(vector_of(motion.translation)));
  return transformation;
}

rebuild::FaceEdit edit_of(const SurfaceEdit& edit) {
  const auto cone = edit.becomes_cone ? std::optional(description_of(edit.after)) : std::nullopt;
  return {int(edit.face), transformation_of(edit.motion), edit.after.sizes, edit.fillet_radius, cone};
}

rebuild::Pose pose_of(const SolidPose& pose) {
  return {int(pose.first_face), int(pose.end_face), transformation_of(pose.motion)};
}

template <typename Record, typename Convert> auto converted(rust::Slice<const Record> records, Convert convert) {
  std::vector<decltype(convert(records[0]))> all;
  all.reserve(records.size());
  std::transform(records.begin(), records.end(), std::back_inserter(all), convert);
  return all;
}

rust::Vec<std::uint32_t> numbers_of(const std::vector<int>& numbers) {
  rust::Vec<std::uint32_t> copy;
  std::copy(numbers.begin(), numbers.end(), std::back_inserter(copy));
  return copy;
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

std::unique_ptr<ShapeIndex> index_shape(const Shape& shape) { return std::make_unique<ShapeIndex>(shape); }

Outcome rebuild_shape(const ShapeIndex& index, rust::Slice<const KnownSurface> surfaces,
                      rust::Slice<const SurfaceEdit> edits, rust::Slice<const SolidPose> poses, bool is_preview,
                      const Onlooker& onlooker) {
  const rebuild::Options options{is_preview, [&](double share) { return onlooker.proceed(share); }};
  Outcome outcome{};
  try {
    const rebuild::Rebuilt rebuilt = rebuild::rebuild(index, converted(surfaces, description_of),
                                                      converted(edits, edit_of), converted(poses, pose_of), options);
    outcome.shape = std::make_unique<Shape>(rebuilt.shape);
    outcome.history = std::make_unique<HistoryHandle>(rebuilt.history);
    outcome.is_topology_kept = rebuilt.is_topology_kept;
    if (const rebuild::Patch& patch = rebuilt.patch; !patch.shape.IsNull()) {
      outcome.patch = {std::make_unique<Shape>(patch.shape), numbers_of(patch.faces), numbers_of(patch.edges),
                       numbers_of(patch.vertices)};
    }
    outcome.faces = pairs_of(rebuilt.faces);
    outcome.edges = pairs_of(rebuilt.edges);
    outcome.vertices = pairs_of(rebuilt.vertices);
  } catch (const rebuild::Refusal& refusal) {
    outcome.cause = rust::String::lossy(refusal.cause);
    outcome.faces_at_fault = numbers_of(refusal.faces);
  } catch (const rebuild::Cancelled&) {
    // The onlooker has the error to return.
  }
  return outcome;
}

} // namespace flexion::bridge
