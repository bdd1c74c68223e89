// Constraints, and changes to them. This is a part of <flexion/flexion.hpp>: include that.
#pragma once

#include <TopoDS_Shape.hxx>

#include <optional>
#include <string>
#include <vector>

namespace flexion {

// docs/constraints.md says what each type can be on, and what it holds.
enum class Type {
  Parallel,
  Perpendicular,
  Angle,
  Distance,
  Coincident,
  Coaxial,
  Concentric,
  Tangent,
  Length,
  Radius,
  Diameter,
  EqualRadius,
  Rigid,
  Symmetric,
  Fixed,
  MinorRadius,
  HalfAngle,
  DistanceAlong,
  Aligned,
  Centered,
  AngleAbout,
  EdgeDistance,
  Chamfer,
  Fillet
};

// What a constraint is on: a face, an edge or a vertex of the model's shape, or a centre.
// A circular edge stands for its axis.
class Operand {
public:
  Operand(const TopoDS_Shape& shape) : shape_(shape) {}
  // The apex of a cone, or the centre of a torus or of a circular edge.
  static Operand centerOf(const TopoDS_Shape& shape);

  const TopoDS_Shape& shape() const { return shape_; }
  bool isCenter() const { return isCenter_; }

private:
  TopoDS_Shape shape_;
  bool isCenter_ = false;
};

// A constraint's label, such as "C3". It stays the same through updates and repairs.
using Id = std::string;
// No value means that it is measured from the geometry.
using Value = std::optional<double>;

struct Constraint {
  Id id;
  Type type = Type::Parallel;
  std::vector<Operand> on;
  Value value;
  bool isLocked = false;
  bool isInferred = false;
};

// One change to the constraints. An addition has no `before`, and a deletion no `after`.
struct Change {
  enum class Kind { Add, Delete, Replace, Revalue, Renumber };
  Kind kind = Kind::Add;
  std::optional<Constraint> before, after;
  std::string description, reason;
};

// What became of one of a file's AP242 annotations: its constraints, or the reason why it has none.
struct Annotation {
  std::string id, description;
  std::vector<Id> constraints;
  std::string reason;
};

} // namespace flexion
