#include "rebuild.h"

#include "index.h"
#include "numbers.h"
#include "rebuild_body.h"

#include <BRep_Builder.hxx>
#include <Standard_Failure.hxx>
#include <TopoDS_Iterator.hxx>

#include <list>
#include <stdexcept>
#include <utility>

namespace flexion::rebuild {
namespace {

// Whether two motions differ only by rounding.
bool are_alike(const gp_Trsf& one, const gp_Trsf& other) {
  const auto turns_alike = [&](const Vec& axis) {
    return distance(turned(axis, one), turned(axis, other)) <= tolerance::NO_TURN;
  };
  return distance(one.TranslationPart(), other.TranslationPart()) <= tolerance::EXACT && turns_alike({1, 0, 0}) &&
         turns_alike({0, 1, 0}) && turns_alike({0, 0, 1});
}

bool are_alike(const BodyEdits& one, const BodyEdits& other) {
  const auto is_same = [](const auto& a, const auto& b) {
    return a.first == b.first && are_alike(a.second.motion, b.second.motion) && a.second.sizes == b.second.sizes &&
           a.second.fillet_radius == b.second.fillet_radius && !a.second.cone && !b.second.cone;
  };
  return std::equal(one.edits.begin(), one.edits.end(), other.edits.begin(), other.edits.end(), is_same);
}

bool holds(const TopoDS_Shape& compound, const Shapes& children) {
  TopoDS_Iterator own(compound, false, false);
  for (const TopoDS_Shape& child : children) {
    if (!own.Value().IsPartner(child) || own.Value().Orientation() != child.Orientation() ||
        !are_alike(own.Value().Location().Transformation(), child.Location().Transformation())) {
      return false;
    }
    own.Next();
  }
  return true;
}

// Rebuilds each solid or shell that has an edit, moves each that has a pose, and leaves the others as they are.
class Rebuilder {
public:
  Rebuilder(const std::vector<Description>& surfaces, const std::vector<FaceEdit>& edits,
            const std::vector<Pose>& poses, const Options& options)
      : surfaces_(surfaces), poses_(surfaces.size()), is_preview_(options.is_preview), watch_(options),
        keeps_numbers_(poses.empty()), met_(surfaces.size()) {
    for (const FaceEdit& edit : edits) {
      if (edit.face < 0 || edit.face >= count_of(surfaces) || !edits_.emplace(edit.face, edit).second) {
        throw std::invalid_argument("F" + std::to_string(edit.face + 1) + " is not a face, or is edited twice");
      }
    }
    for (const Pose& pose : poses) {
      for (int face = pose.first; face < pose.end; ++face) {
        poses_.at(face) = &pose.motion;
      }
    }
    result_.history = new BRepTools_History;
  }

  Rebuilt run(const Index& index) {
    watch_.reach(0);
    if (count_of(surfaces_) != map_of(index.shape, TopAbs_FACE).Extent()) {
      throw std::invalid_argument("the shape has changed since its model was made");
    }
    const auto is_loose = [&](const auto& edit) { return index.loose_faces.Contains(index.faces(edit.first + 1)); };
    const Tree& tree = std::any_of(edits_.begin(), edits_.end(), is_loose) ? index.sewn_tree() : index.tree();
    result_.shape = remade(tree.root, true);
    record(tree.root, result_.shape);
    if (!tree.sewing.IsNull()) {
      const Handle(BRepTools_History) rebuilding = std::exchange(result_.history, new BRepTools_History);
      result_.history->Merge(tree.sewing);
      result_.history->Merge(rebuilding);
    }
    // An edge or a vertex that two bodies share would become two.
    if (keeps_numbers_ && tree.sewing.IsNull() &&
        (!tree.root.is_compound() ||
         tree.root.counts() == std::array{index.edges().Extent(), index.vertices().Extent()})) {
      result_.patch = patch_of(index, *result_.history);
    } else {
      find_successors(index, result_);
    }
    watch_.reach(1);
    return std::move(result_);
  }

private:
  enum class Met : char { Not, Kept, Edited };

  const std::vector<Description>& surfaces_;
  std::map<int, FaceEdit> edits_;
  // For each face; null if it has none.
  std::vector<const gp_Trsf*> poses_;
  bool is_preview_;
  Watch watch_;
  Rebuilt result_;
  bool keeps_numbers_;
  // For each face, what was done with its body.
  std::vector<Met> met_;
  // What has been made of each part and each subassembly, for its other instances.
  std::map<const TopoDS_TShape*, std::list<std::pair<BodyEdits, RebuiltBody>>> bodies_;
  std::map<const TopoDS_TShape*, Shapes> compounds_;
  std::map<const Node*, const RebuiltBody*> body_of_;

  // The node's new shape, as its parent is to hold it. A pose goes to the outermost node that it moves whole, so that
  // a subassembly which moves as one stays an instance.
  TopoDS_Shape remade(const Node& node, bool may_move) {
    const gp_Trsf* pose = may_move ? common_pose(node) : nullptr;
    TopoDS_Shape made = node.is_compound() ? remade_compound(node, may_move && !pose) : remade_body(node);
    if (pose) {
      const gp_Trsf& placement = node.placed.Location().Transformation();
      made.Location(node.held.Location().Transformation() * placement.Inverted() * *pose * placement, false);
    }
    return made;
  }

  const gp_Trsf* common_pose(const Node& node) const {
    const gp_Trsf* first = node.numbers.empty() ? nullptr : poses_[node.numbers[0]];
    const auto shares = [&](int face) {
      return poses_[face] == first || (poses_[face] && are_alike(*poses_[face], *first));
    };
    return first && std::all_of(node.numbers.begin(), node.numbers.end(), shares) ? first : nullptr;
  }

  TopoDS_Shape remade_compound(const Node& node, bool may_move) {
    Shapes children;
    for (const Node& child : node.children) {
      children.push_back(remade(child, may_move));
    }
    if (holds(node.held, children)) {
      return node.held;
    }
    Shapes& known = compounds_[node.held.TShape().get()];
    auto made = std::find_if(known.begin(), known.end(), [&](const TopoDS_Shape& own) { return holds(own, children); });
    if (made == known.end()) {
      made = known.insert(known.end(), node.held.Located({}).Oriented(TopAbs_FORWARD).EmptyCopied());
      for (const TopoDS_Shape& child : children) {
        BRep_Builder().Add(*made, child);
      }
    }
    return made->Located(node.held.Location(), false).Oriented(node.held.Orientation());
  }

  TopoDS_Shape remade_body(const Node& node) {
    std::vector<int> edited;
    std::copy_if(node.numbers.begin(), node.numbers.end(), std::back_inserter(edited),
                 [&](int face) { return edits_.count(face); });
    for (const int face : node.numbers) {
      const Met was = std::exchange(met_[face], edited.empty() ? Met::Kept : Met::Edited);
      if (was == Met::Edited || (was == Met::Kept && !edited.empty())) {
        refuse("{} belongs to more than one body, and those cannot be rebuilt together", {face});
      }
    }
    if (edited.empty()) {
      return node.held;
    }
    if (std::abs(std::abs(node.placed.Location().Transformation().ScaleFactor()) - 1) > tolerance::NO_TURN) {
      refuse("the body of {} is placed with a scale; apply that to its geometry first", edited);
    }
    try {
      body_of_[&node] = &rebuilt(node);
    } catch (const Standard_Failure& failure) {
      refuse(std::string("OpenCASCADE failed on the new faces around {}: ") + failure.GetMessageString(), edited);
    }
    TopoDS_Shape made = body_of_[&node]->lineage.shape.Moved(node.held.Location(), false);
    // It was rebuilt with the orientations of the compounds round it, which these will add again.
    return node.held.Orientation() == node.placed.Orientation() ? made : made.Reversed();
  }

  const RebuiltBody& rebuilt(const Node& node) {
    BodyEdits edits = edits_within(node);
    auto& known = bodies_[node.held.TShape().get()];
    for (const auto& [own, body] : known) {
      if (body.before.shape.Orientation() == node.placed.Orientation() && are_alike(own, edits)) {
        return body;
      }
    }
    const Body& old = node.body();
    RebuiltBody body = rebuild_body(old, edits, is_preview_, watch_);
    result_.is_topology_kept = result_.is_topology_kept && body.lineage.is_topology_kept;
    // An edge or a vertex that bounds nothing is not in a Body, and would be left out.
    keeps_numbers_ = keeps_numbers_ && body.lineage.keeps_order &&
                     node.counts() == std::array{count_of(old.edges), count_of(old.vertices)};
    return known.emplace_back(std::move(edits), std::move(body)).second;
  }

  BodyEdits edits_within(const Node& node) const {
    const gp_Trsf &placement = node.placed.Location().Transformation(), inward = placement.Inverted();
    BodyEdits within;
    for (FaceId face = 0; face < count_of(node.numbers); ++face) {
      Description& surface = within.surfaces.emplace_back(surfaces_[node.numbers[face]]);
      surface.point.Transform(inward), surface.direction.Transform(inward);
      if (const auto edit = edits_.find(node.numbers[face]); edit != edits_.end()) {
        within.edits[face] = edit->second;
        within.edits[face].motion = inward * edit->second.motion * placement;
        if (std::optional<Description>& cone = within.edits[face].cone) {
          cone->point.Transform(inward), cone->direction.Transform(inward);
        }
      }
    }
    return within;
  }

  // `made` is the node's new shape, where it is in the whole.
  void record(const Node& node, const TopoDS_Shape& made) {
    if (made.IsSame(node.placed)) {
      return;
    }
    if (node.is_compound()) {
      TopoDS_Iterator own(made);
      for (const Node& child : node.children) {
        record(child, own.Value());
        own.Next();
      }
    } else if (const auto body = body_of_.find(&node); body != body_of_.end()) {
      const TopLoc_Location& within = body->second->lineage.shape.Location();
      body->second->record(*result_.history, node.placed.Location(), made.Location() / within);
    } else {
      for (const TopAbs_ShapeEnum type : {TopAbs_SOLID, TopAbs_FACE, TopAbs_EDGE, TopAbs_VERTEX}) {
        const ShapeMap parts = map_of(node.placed.Located({}), type);
        for (int part = 1; part <= parts.Extent(); ++part) {
          result_.history->AddModified(parts(part).Moved(node.placed.Location(), false),
                                       parts(part).Moved(made.Location(), false));
        }
      }
    }
  }
};

} // namespace

Rebuilt rebuild(const Index& index, const std::vector<Description>& surfaces, const std::vector<FaceEdit>& edits,
                const std::vector<Pose>& poses, const Options& options) {
  return Rebuilder(surfaces, edits, poses, options).run(index);
}

} // namespace flexion::rebuild
