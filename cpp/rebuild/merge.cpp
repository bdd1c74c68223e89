#include "merge.h"

#include <BRepBuilderAPI_Copy.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>

namespace flexion::rebuild {
namespace {

std::vector<EdgeId> needless_edges(const Lineage& lineage, const Change& change, const Body& result) {
  ShapeMap seams;
  for (EdgeId edge = 0; edge < count_of(change.before.edges); ++edge) {
    for (const TopoDS_Shape& image : change.is_seam(edge) ? lineage.edges[edge] : Shapes()) {
      seams.Add(image);
    }
  }
  std::vector<EdgeId> needless;
  for (EdgeId edge = 0; edge < count_of(result.edges); ++edge) {
    const std::vector<FaceId> faces = result.faces_along(edge);
    if (faces.size() == 2 && !seams.Contains(result.edges[edge].shape) &&
        result.faces[faces[0]].surface.coincides(result.faces[faces[1]].surface, result.point(edge, 0.5))) {
      needless.push_back(edge);
    }
  }
  return needless;
}

} // namespace

void merge_level_faces(Lineage& lineage, const Change& change, const Body& result) {
  const std::vector<EdgeId> needless = needless_edges(lineage, change, result);
  if (needless.empty()) {
    return;
  }
  // Merging adds curves to the edges that it is given, and some of those are the host's.
  BRepBuilderAPI_Copy copy(lineage.shape, false);
  ShapeUpgrade_UnifySameDomain merger(copy.Shape());
  merger.SetLinearTolerance(tolerance::COLLAPSED);
  merger.SetAngularTolerance(tolerance::PARALLEL);
  for (EdgeId edge = 0; edge < count_of(result.edges); ++edge) {
    if (!contains(needless, edge) && result.faces_along(edge).size() == 2) {
      merger.KeepShape(copy.ModifiedShape(result.edges[edge].shape));
    }
  }
  for (const Vertex& vertex : result.vertices) {
    if (std::none_of(vertex.edges.begin(), vertex.edges.end(), [&](EdgeId edge) { return contains(needless, edge); })) {
      merger.KeepShape(copy.ModifiedShape(vertex.shape));
    }
  }
  merger.Build();
  lineage.advance([&](const TopoDS_Shape& shape) {
    const TopoDS_Shape copied = copy.ModifiedShape(shape);
    return images_or_self(merger.History()->Modified(copied), copied);
  });
  lineage.arrive_at(merger.Shape());
}

} // namespace flexion::rebuild
