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
// constraint.hpp and report.hpp have the types that a Model takes and returns.
// <flexion/pushpull.hpp> has edits that come with a complete history.
#pragma once

#include "detail/handles.hpp"
#include "report.hpp"

#include <BRepTools_History.hxx>
#include <Message_ProgressRange.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Vertex.hxx>

class BRepBuilderAPI_MakeShape;
class TDocStd_Document;

namespace flexion {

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
  // The distance measured along the normal or axis of `along`.
  Id addDistanceAlong(const Operand& a, const Operand& b, const Operand& along, Value value = {}) {
    return add(Type::DistanceAlong, {a, b, along}, value);
  }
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
