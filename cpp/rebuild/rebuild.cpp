#include "rebuild.h"

#include "rebuild_body.h"
#include "sew.h"

#include <Standard_Failure.hxx>

#include <stdexcept>

namespace flexion::rebuild {
namespace {

// Rebuilds each solid or shell that has an edit, and leaves the others as they are.
class Rebuilder {
public:
  Rebuilder(const std::vector<Description>& surfaces, const std::vector<FaceEdit>& edits, const Options& options)
      : surfaces_(surfaces), is_preview_(options.is_preview), watch_(options) {
    for (const FaceEdit& edit : edits) {
      if (edit.face < 0 || edit.face >= count_of(surfaces) || !edits_.emplace(edit.face, edit).second) {
        throw std::invalid_argument("F" + std::to_string(edit.face + 1) + " is not a face, or is edited twice");
      }
    }
    result_.history = new BRepTools_History;
  }

  Rebuilt run(const TopoDS_Shape& shape) {
    watch_.reach(0);
    const ShapeMap faces = map_of(shape, TopAbs_FACE), loose = loose_faces(shape);
    if (count_of(surfaces_) != faces.Extent()) {
      throw std::invalid_argument("the shape has changed since its model was made");
    }
    const auto is_loose = [&](const auto& edit) { return loose.Contains(faces(edit.first + 1)); };
    const Sewn whole = std::any_of(edits_.begin(), edits_.end(), is_loose) ? sewn(shape) : Sewn{shape, {}};
    number_faces(faces, whole);
    result_.shape = with_replaced(whole.shape, [&](const TopoDS_Shape& part) {
      return part.ShapeType() <= TopAbs_COMPSOLID ? TopoDS_Shape() : rebuilt(part);
    });
    if (!whole.history.IsNull()) {
      whole.history->Merge(result_.history);
      result_.history = whole.history;
    }
    result_.faces = successors(faces, TopAbs_FACE);
    result_.edges = successors(map_of(shape, TopAbs_EDGE), TopAbs_EDGE);
    result_.vertices = successors(map_of(shape, TopAbs_VERTEX), TopAbs_VERTEX);
    for (int face = 0; face < faces.Extent(); ++face) {
      result_.is_topology_kept = result_.is_topology_kept && result_.faces[face] == std::vector{face};
    }
    watch_.reach(1);
    return std::move(result_);
  }

private:
  const std::vector<Description>& surfaces_;
  std::map<int, FaceEdit> edits_;
  bool is_preview_;
  Watch watch_;
  Rebuilt result_;
  // The faces to rebuild from, and the caller's number for each.
  ShapeMap faces_;
  std::vector<int> numbers_;
  // For each face of the bodies met so far, whether its body was rebuilt.
  std::map<int, bool> was_rebuilt_;

  void number_faces(const ShapeMap& faces, const Sewn& whole) {
    for (int index = 1; index <= faces.Extent(); ++index) {
      for (const TopoDS_Shape& face :
           images_or_self(whole.history ? whole.history->Modified(faces(index)) : ShapeList(), faces(index))) {
        faces_.Add(face);
        numbers_.resize(faces_.Extent(), index - 1);
      }
    }
  }

  TopoDS_Shape rebuilt(const TopoDS_Shape& placed) {
    const ShapeMap own = map_of(placed, TopAbs_FACE);
    std::vector<int> numbers, edited;
    for (int index = 1; index <= own.Extent(); ++index) {
      numbers.push_back(numbers_.at(faces_.FindIndex(own(index)) - 1));
    }
    std::copy_if(numbers.begin(), numbers.end(), std::back_inserter(edited),
                 [&](int face) { return edits_.count(face); });
    for (const int number : numbers) {
      const auto [place, is_new] = was_rebuilt_.emplace(number, !edited.empty());
      if (!is_new && (place->second || !edited.empty())) {
        refuse("{} belongs to more than one body, and those cannot be rebuilt together", {number});
      }
    }
    if (edited.empty()) {
      return placed;
    }
    const gp_Trsf& placement = placed.Location().Transformation();
    if (std::abs(std::abs(placement.ScaleFactor()) - 1) > tolerance::NO_TURN) {
      refuse("the body of {} is placed with a scale; apply that to its geometry first", edited);
    }
    try {
      return rebuild_body(placed, numbers, edits_within(numbers, placement), is_preview_, watch_, result_);
    } catch (const Standard_Failure& failure) {
      refuse(std::string("OpenCASCADE failed on the new faces around {}: ") + failure.GetMessageString(), edited);
    }
  }

  BodyEdits edits_within(const std::vector<int>& numbers, const gp_Trsf& placement) const {
    const gp_Trsf inward = placement.Inverted();
    BodyEdits within;
    for (FaceId face = 0; face < count_of(numbers); ++face) {
      Description& surface = within.surfaces.emplace_back(surfaces_[numbers[face]]);
      surface.point.Transform(inward), surface.direction.Transform(inward);
      if (const auto edit = edits_.find(numbers[face]); edit != edits_.end()) {
        within.edits[face] = edit->second;
        within.edits[face].motion = inward * edit->second.motion * placement;
      }
    }
    return within;
  }

  Successors successors(const ShapeMap& olds, TopAbs_ShapeEnum type) const {
    const ShapeMap news = map_of(result_.shape, type);
    Successors found(olds.Extent());
    for (int index = 1; index <= olds.Extent(); ++index) {
      for (const TopoDS_Shape& image : images_or_self(result_.history->Modified(olds(index)), olds(index))) {
        if (const int number = news.FindIndex(image); number > 0) {
          found[index - 1].push_back(number - 1);
        }
      }
    }
    return found;
  }
};

} // namespace

Rebuilt rebuild(const TopoDS_Shape& shape, const std::vector<Description>& surfaces, const std::vector<FaceEdit>& edits,
                const Options& options) {
  return Rebuilder(surfaces, edits, options).run(shape);
}

} // namespace flexion::rebuild
