#include "cut.h"

#include <BOPAlgo_Builder.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>

#include <BRep_Tool.hxx>
#include <Message_ProgressIndicator.hxx>
#include <Message_ProgressScope.hxx>
#include <TopoDS.hxx>

namespace flexion::rebuild {
namespace {

// A patch reaches past its face's outline by this share of the outline's size.
constexpr double PATCH_MARGIN = 0.1;

// Lets OpenCASCADE's booleans be cancelled.
class Interrupter : public Message_ProgressIndicator {
public:
  explicit Interrupter(Watch& watch) : watch_(watch) {}

private:
  Standard_Boolean UserBreak() override { return watch_.must_stop(); }
  void Show(const Message_ProgressScope&, const Standard_Boolean) override {}

  Watch& watch_;
};

// False if OpenCASCADE could not cut the shapes by each other.
bool fuse(BOPAlgo_Builder& builder, const ShapeList& shapes, Watch& watch) {
  builder.SetArguments(shapes);
  builder.SetNonDestructive(true);
  builder.SetFuzzyValue(tolerance::COLLAPSED);
  builder.SetRunParallel(false);
  const Handle(Interrupter) interrupter = new Interrupter(watch);
  builder.Perform(interrupter->Start());
  watch.check();
  return !builder.HasErrors();
}

// A piece of the face's surface that holds all of its outline. One that goes all the way round closes at the face's
// seam.
TopoDS_Face patch_for(const Body& body, FaceId face) {
  const Surface& surface = body.faces[face].surface;
  const UvBox outline = body.uv_box(face);
  UvBox whole = surface.bounds(), patch, seams;
  if (surface.kind() == SurfaceKind::Cone) {
    const double apex = surface.foot(surface.apex(), {}).uv.Y();
    (outline.at(0.5, 0.5).Y() > apex ? whole.low : whole.high).SetY(apex);
  }
  for (const UseId use : body.faces[face].uses) {
    if (const EdgeId edge = body.uses[use].edge;
        body.edges[edge].uses.size() == 2 && body.faces_along(edge).size() == 1) {
      seams.add(body.uv(use, 0.5));
    }
  }
  for (const int k : {1, 2}) {
    const double size = (outline.high - outline.low).Coord(k), period = surface.periods().Coord(k);
    const double margin = PATCH_MARGIN * size + tolerance::TANGENT;
    double low = outline.low.Coord(k) - margin, high = outline.high.Coord(k) + margin;
    if (period == 0) {
      low = std::max(low, whole.low.Coord(k)), high = std::min(high, whole.high.Coord(k));
    } else if (high - low >= period) {
      low = (seams.high - seams.low).Coord(k) > period / 2 ? seams.low.Coord(k) : (low + high - period) / 2;
      high = low + period;
    }
    patch.low.SetCoord(k, low), patch.high.SetCoord(k, high);
  }
  const TopoDS_Face made = BRepBuilderAPI_MakeFace(surface.geometry(), patch.low.X(), patch.high.X(), patch.low.Y(),
                                                   patch.high.Y(), tolerance::EXACT);
  return made;
}

// Replaces an invalid face by the regions of its surface that its outline winds round, whichever way.
void split_into_regions(Lineage& lineage, Probe& folded, FaceId face, Watch& watch) {
  const Body& body = folded.body();
  const TopoDS_Face patch = patch_for(body, face);
  const ShapeMap edges = map_of(lineage.faces[face][0], TopAbs_EDGE);
  ShapeList shapes;
  shapes.Append(patch);
  for (int index = 1; index <= edges.Extent(); ++index) {
    if (!BRep_Tool::Degenerated(TopoDS::Edge(edges(index)))) {
      shapes.Append(edges(index));
    }
  }
  lineage.faces[face].clear();
  if (shapes.Extent() == 1) {
    return;
  }
  BOPAlgo_Builder builder;
  if (!fuse(builder, shapes, watch)) {
    body.refuse("the outline of {} would cross itself", {face});
  }
  for (const TopoDS_Shape& shape : images_or_self(builder.Modified(patch), patch)) {
    const std::optional<Uv> inside = Outline(Body(shape, {body.faces[face].number}), 0).inner_point();
    if (inside && folded.outline(face).winding(*inside).value_or(0) != 0) {
      lineage.faces[face].push_back(shape);
    }
  }
  // The face's neighbours still have the whole edges.
  lineage.advance([&](const TopoDS_Shape& shape) {
    Shapes images = images_or_self(builder.Modified(shape), shape);
    images.push_back(shape);
    return images;
  });
}

} // namespace

void cut_where_crossing(Lineage& lineage, Probe& folded, const std::vector<FaceId>& invalid,
                        const std::vector<FaceId>& clashing, Watch& watch) {
  const Body& body = folded.body();
  for (const FaceId face : invalid) {
    split_into_regions(lineage, folded, face, watch);
  }
  // The faces within one argument are not tested against each other.
  ShapeList arguments;
  const auto add_argument = [&](const Shapes& faces) {
    if (!faces.empty()) {
      arguments.Append(compound_of(faces));
    }
  };
  Shapes clear;
  for (FaceId face = 0; face < count_of(body.faces); ++face) {
    const bool is_involved = contains(invalid, face) || contains(clashing, face);
    is_involved ? add_argument(lineage.faces[face]) : clear.push_back(lineage.faces[face][0]);
  }
  add_argument(clear);
  if (arguments.Extent() < 2) {
    return;
  }
  BOPAlgo_Builder builder;
  if (!fuse(builder, arguments, watch)) {
    body.refuse("{} would cross each other, and could not be cut where they do", clashing.empty() ? invalid : clashing);
  }
  lineage.advance([&](const TopoDS_Shape& shape) { return images_or_self(builder.Modified(shape), shape); });
}

} // namespace flexion::rebuild
