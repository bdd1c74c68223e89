// flexion for C++17: constraint diagnosis on OpenCASCADE shapes.
//
//   flexion::Model model(shape);
//   model.addDistance(top, bottom, 10.0);
//   flexion::Report report = model.analyze();
//   for (const flexion::Part& part : report.parts()) display(part.compound());
//
// Lengths are in millimetres and angles in degrees. Everything that fails throws flexion::Error and
// leaves the model as it was. Shapes are never changed, and those handed back are the caller's own.
// Different objects may be used from different threads, and so may one that is const.
// <flexion/pushpull.hpp> has edits that come with a complete history.
#pragma once

#include "detail/handles.hpp"

#include <BRepTools_History.hxx>
#include <Message_ProgressRange.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Vertex.hxx>
#include <gp_Ax1.hxx>

#include <optional>
#include <string>
#include <utility>
#include <vector>

class BRepBuilderAPI_MakeShape;
class TDocStd_Document;

namespace flexion {

// ---- Constraints ----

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
  HalfAngle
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

// ---- What a report says ----

enum class State { WellConstrained, UnderConstrained, OverConstrained, UnderAndOverConstrained };

// Constraints that depend on each other, as no fewer of them do.
struct Group {
  // What is said twice: an orientation or incidence; a value; or values that contradict.
  enum class Kind { Relation, Dimension, Conflict };
  Kind kind = Kind::Relation;
  std::vector<Constraint> constraints;
  // For a conflict, how far one value would have to change.
  double miss = 0;
  // They depend on each other only at this special position, and all are needed.
  bool isSingular = false;
};

// Faces that move as one body.
class Part {
public:
  explicit Part(std::vector<TopoDS_Face> faces, std::vector<TopoDS_Shape> construction = {})
      : faces_(std::move(faces)), construction_(std::move(construction)) {}
  const std::vector<TopoDS_Face>& faces() const { return faces_; }
  // The edges and vertices on no face that move with them.
  const std::vector<TopoDS_Shape>& construction() const { return construction_; }
  // Both, ready to display.
  TopoDS_Compound compound() const;

private:
  std::vector<TopoDS_Face> faces_;
  std::vector<TopoDS_Shape> construction_;
};

// A constraint that spans parts, with their indices in Report::parts().
struct Bridge {
  Constraint constraint;
  std::vector<std::size_t> parts;
};

// A constraint that the geometry does not meet.
struct Violation {
  Constraint constraint;
  double stated = 0, measured = 0;
};

// How a part can move while another is held. Any mix of its slides and turns is possible.
struct Motion {
  struct Turn {
    gp_Ax1 axis;
    double pitch = 0; // the slide along the axis for each radian
  };
  std::size_t part = 0;
  std::optional<std::size_t> against; // none for the ground, and for a change of size
  std::vector<gp_Dir> slides;
  std::vector<Turn> turns;
  bool changesSize = false;
  std::string description;
};

// A face's surface once it has been moved onto the constraints.
struct Surface {
  TopoDS_Face face;
  std::string type;
  gp_Ax1 axis; // a point and the normal, the axis through a centre or apex, or a sphere's centre
  double radius = 0, minorRadius = 0, halfAngle = 0;
};

// What one more constraint would do.
struct Probe {
  int equations = 0;
  int repeated = 0;              // how many of those follow from the model's constraints
  std::vector<Constraint> group; // a few constraints that it would repeat
  bool holds = true;             // whether the geometry meets it
  bool isRedundant() const { return repeated > 0; }
};

// A change, and by how much it alone would alter the counts. Model::apply makes it.
struct Suggestion : Change {
  int flexion = 0, redundancy = 0;

private:
  friend class Model;
  friend class Report;
  std::string json_;
};

// The diagnosis of a model as it was when analysed. Copies are cheap, and outlive the model.
// One that is default-constructed or moved from can be assigned to; asking it anything throws.
class Report {
public:
  State state() const;
  // In how many independent ways the shape can still change.
  int degreeOfFlexion() const;
  // How many equations follow from the others.
  int redundancy() const;
  int dof() const;
  int nominalDof() const;
  // False if no geometry near this one meets all the constraints.
  bool isConsistent() const;
  // True if a reported motion exists to first order only.
  bool isSingular() const;

  // Smallest first.
  const std::vector<Group>& groups() const;
  // Each can be deleted, alone, without freeing anything.
  const std::vector<Constraint>& removable() const;
  // Largest first.
  const std::vector<Part>& parts() const;
  const std::vector<Bridge>& bridging() const;
  const std::vector<Violation>& violated() const;
  const std::vector<Motion>& motions() const;
  const std::vector<Surface>& solved() const;
  std::vector<std::string> warnings() const;
  // The best first.
  std::vector<Suggestion> suggestions(std::size_t limit = 10) const;

  // What an editor asks on every click, answered without analysing again: would one more constraint be
  // redundant; with which others, which takes longer if they are many; and do these faces move as one.
  bool isRedundant(Type type, const std::vector<Operand>& on, Value value = {}) const;
  Probe probe(Type type, const std::vector<Operand>& on, Value value = {}) const;
  bool isRigid(const std::vector<TopoDS_Face>& faces) const;

  // The verdict in a sentence, and the whole report in words, as JSON and as a 3D page.
  std::string summary() const;
  std::string text() const;
  std::string json() const;
  std::string html() const;

private:
  friend class Model;
  struct Data;
  Data& data() const;

  std::shared_ptr<Data> data_;
};

// ---- The model ----

enum class Method { Sparse, Dense };

// Which old face became which new one. A face that split is in several pairs; one that vanished, in none.
using FaceMap = std::vector<std::pair<TopoDS_Face, TopoDS_Face>>;

struct Repair;
struct Update;

// A shape's faces and the constraints on them. Copies are cheap and independent.
// One that is moved from can be assigned to; asking it anything throws.
class Model {
public:
  explicit Model(const TopoDS_Shape& shape);
  // With the XCAF document that holds the shape's PMI, for addPmi().
  Model(const TopoDS_Shape& shape, const TDocStd_Document& document);
  // For a host whose OpenCASCADE is not the library's: the shape crosses as text.
  static Model viaText(const TopoDS_Shape& shape);
  // A STEP, IGES or BREP file.
  static Model fromFile(const std::string& path, const Message_ProgressRange& progress = {});

  const TopoDS_Shape& shape() const { return names().shape; }
  // "F3", "E3" or "V3", as constraint text has them; and back.
  std::string nameOf(const Operand& operand) const;
  Operand named(const std::string& name) const;

  // Each returns the new constraint's id.
  Id addParallel(const Operand& a, const Operand& b) { return add(Type::Parallel, {a, b}); }
  Id addPerpendicular(const Operand& a, const Operand& b) { return add(Type::Perpendicular, {a, b}); }
  Id addAngle(const Operand& a, const Operand& b, Value degrees = {}) { return add(Type::Angle, {a, b}, degrees); }
  Id addDistance(const Operand& a, const Operand& b, Value value = {}) { return add(Type::Distance, {a, b}, value); }
  Id addCoincident(const Operand& a, const Operand& b) { return add(Type::Coincident, {a, b}); }
  Id addCoaxial(const Operand& a, const Operand& b) { return add(Type::Coaxial, {a, b}); }
  Id addConcentric(const Operand& a, const Operand& b) { return add(Type::Concentric, {a, b}); }
  Id addTangent(const Operand& a, const Operand& b) { return add(Type::Tangent, {a, b}); }
  Id addLength(const Operand& edge, Value value = {}) { return add(Type::Length, {edge}, value); }
  Id addRadius(const Operand& face, Value value = {}) { return add(Type::Radius, {face}, value); }
  Id addDiameter(const Operand& face, Value value = {}) { return add(Type::Diameter, {face}, value); }
  Id addMinorRadius(const Operand& torus, Value value = {}) { return add(Type::MinorRadius, {torus}, value); }
  Id addHalfAngle(const Operand& cone, Value degrees = {}) { return add(Type::HalfAngle, {cone}, degrees); }
  Id addEqualRadius(const Operand& a, const Operand& b) { return add(Type::EqualRadius, {a, b}); }
  Id addSymmetric(const Operand& a, const Operand& b, const Operand& in) { return add(Type::Symmetric, {a, b, in}); }
  Id addFixed(const Operand& face) { return add(Type::Fixed, {face}); }
  // `face` moves as one body with the others.
  Id addRigid(const Operand& face, const Operand& other) { return add(Type::Rigid, {face, other}); }
  Id addRigid(const Operand& face, std::vector<Operand> others);
  Id add(Type type, const std::vector<Operand>& on, Value value = {}, const Id& id = {});

  // Lines of a constraint file, such as "Per(F1, F3)": all or none.
  void addConstraints(const std::string& text);
  void addConstraintFile(const std::string& path);
  // The file's AP242 dimensions and tolerances. Diameters count only if sizes are free by then.
  std::vector<Annotation> addPmi();
  // The relations that the geometry shows. They yield to the constraints added before.
  void addRelations();

  void remove(const Id& id);
  void setValue(const Id& id, Value value);
  // No suggestion or repair touches a locked constraint.
  void setLocked(const Id& id, bool isLocked = true);
  // Leaves a face, such as a fillet, out of the analysis.
  void ignore(const TopoDS_Face& face);
  // Makes each radius and half-angle an unknown. They are given by default.
  void setFreeSizes(bool areFree = true);
  // How far the geometry may be from a constraint and still meet it: 1e-4 mm and 1e-5 rad by default.
  void setTolerance(double length, double radians);

  std::vector<Constraint> constraints() const;
  // Every constraint on these operands that the geometry meets, with its value.
  std::vector<Constraint> fittingConstraints(const std::vector<Operand>& on) const;
  // As a constraint file, with the comments of the text that was added; and as a model file.
  std::string constraintText() const;
  std::string json() const;

  // A break requested through `progress` throws an Error whose isCancelled() is true.
  Report analyze(const Message_ProgressRange& progress = {}) const;
  Report analyze(Method method, const Message_ProgressRange& progress = {}) const;

  Id apply(const Suggestion& suggestion);
  // The text of a complete constraint file for this shape. The model's own constraints play no part.
  std::string infer(const Message_ProgressRange& progress = {}) const;
  // A copy in which the geometry meets every constraint, nothing moves and nothing can be deleted.
  Repair repair(const Message_ProgressRange& progress = {}) const;

  // Carries the constraints to an edited shape. Faces are followed through the history, the operation
  // or the map; with none, by their surfaces, neighbours and positions.
  Update update(const TopoDS_Shape& edited, const Handle(BRepTools_History)& history) const;
  Update update(const TopoDS_Shape& edited, const BRepTools_History& history) const;
  Update update(BRepBuilderAPI_MakeShape& operation) const;
  Update update(const TopoDS_Shape& edited, const FaceMap& map) const;
  Update update(const TopoDS_Shape& edited) const;

private:
  Model(detail::ModelHandle handle, std::shared_ptr<const detail::Names> names);
  Model(const TopoDS_Shape& shape, const TDocStd_Document* document, bool isViaText);
  Update carry(const TopoDS_Shape& edited, const FaceMap* map) const;
  const detail::Names& names() const;

  detail::ModelHandle handle_;
  std::shared_ptr<const detail::Names> names_;
  bool isViaText_ = false;
};

struct Repair {
  Model model;
  std::vector<Change> changes;
};

struct Update {
  // The edited shape, with the constraints that were carried over.
  Model model;
  // Each `before` is on the old shape, and each `after` on the new one.
  std::vector<Change> changes;
  FaceMap faces;
  // Old faces whose fate the geometry cannot tell. Their constraints were dropped.
  std::vector<TopoDS_Face> ambiguous;
  std::vector<TopoDS_Face> newFaces;
  std::vector<std::string> warnings;
};

} // namespace flexion

#include "detail/model.hpp"
