// flexion for C++17: diagnoses the constraints on an OpenCASCADE shape, and drives it by their values.
//
//   flexion::Model model(shape);
//   model.addDistance(top, bottom, 10.0);
//   flexion::Report report = model.analyze();
//   for (const flexion::Part& part : report.parts()) display(part.compound());
//   display(model.drive({{"Distance(F1, F6)", 30}}).shape);
//
// Lengths are in millimetres and angles in degrees. Everything that fails throws flexion::Error and
// leaves the model as it was. Shapes are never changed, and those handed back are the caller's own.
// A break that is requested through a call's `progress` throws an Error whose isCancelled() is true.
// Different objects may be used from different threads, and so may one that is const.
// constraint.hpp, report.hpp, components.hpp and drive.hpp have the types that a Model takes and returns.
// <flexion/pushpull.hpp> has edits that come with a complete history.
#pragma once

#include "components.hpp"
#include "detail/handles.hpp"
#include "drive.hpp"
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

struct Driven;
struct Repair;
struct Update;

// A shape's faces and the constraints on them. Copies are cheap and independent.
// One that is moved from can be assigned to; asking it anything throws.
class Model {
public:
  explicit Model(const TopoDS_Shape& shape);
  // With the XCAF document that holds the shape: its PMI serves addPmi(), and its products name the components.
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
  Id addAligned(const Operand& a, const Operand& b, const Operand& along) { return add(Type::Aligned, {a, b, along}); }
  Id addCentered(const Operand& a, const Operand& p, const Operand& q) { return add(Type::Centered, {a, p, q}); }
  Id addAngleAbout(const Operand& a, const Operand& b, const Operand& axis, Value degrees = {}) {
    return add(Type::AngleAbout, {a, b, axis}, degrees);
  }
  // The edge where `face` meets `a` is this far from `b`.
  Id addEdgeDistance(const Operand& face, const Operand& a, const Operand& b, Value value = {}) {
    return add(Type::EdgeDistance, {face, a, b}, value);
  }
  // `face` stands between `a` and `b`.
  Id addChamfer(const Operand& face, const Operand& a, const Operand& b, Value value = {}) {
    return add(Type::Chamfer, {face, a, b}, value);
  }
  Id addFillet(const Operand& face, const Operand& a, const Operand& b, Value radius = {}) {
    return add(Type::Fillet, {face, a, b}, radius);
  }
  Id addFixed(const Operand& face) { return add(Type::Fixed, {face}); }
  // `face` moves as one body with the others.
  Id addRigid(const Operand& face, const Operand& other) { return add(Type::Rigid, {face, other}); }
  Id addRigid(const Operand& face, std::vector<Operand> others);
  Id add(Type type, const std::vector<Operand>& on, Value value = {}, const Id& id = {});

  // Lines of a constraint file, such as "Per(F1, F3)" or "wall = 3": all or none.
  void addConstraints(const std::string& text);
  void addConstraintFile(const std::string& path);
  // The file's AP242 dimensions and tolerances. Diameters count only if sizes are free by then.
  std::vector<Annotation> addPmi(const Message_ProgressRange& progress = {});
  // The relations that the geometry shows. They yield to the constraints added before.
  void addRelations(const Message_ProgressRange& progress = {});

  void remove(const Id& id);
  void setValue(const Id& id, Value value);
  // Changes parameters, labels or dimensions, all or none. The shape stays as it is until drive().
  void set(const Settings& settings);
  void set(const std::string& what, double value) { set({Setting(what, value)}); }
  void set(const std::string& what, const std::string& value) { set({Setting(what, value)}); }
  // No suggestion or repair touches a locked constraint.
  void setLocked(const Id& id, bool isLocked = true);
  // Leaves a face, such as a fillet, out of the analysis.
  void ignore(const TopoDS_Face& face);
  // Makes each radius and half-angle an unknown. They are given by default.
  void setFreeSizes(bool areFree = true);
  // How far the geometry may be from a constraint and still meet it: 1e-4 mm and 1e-5 rad by default.
  void setTolerance(double length, double radians);

  std::vector<Constraint> constraints() const;
  std::vector<Parameter> parameters() const;
  // What a constraint's value is worked out from, such as "width / 2"; empty for a plain number.
  std::string expressionOf(const Id& id) const;
  // Every constraint on these operands that the geometry meets, with its value.
  std::vector<Constraint> fittingConstraints(const std::vector<Operand>& on) const;
  // As a constraint file, with the comments of the text that was added; and as a model file.
  std::string constraintText() const;
  std::string json() const;

  Report analyze(const Message_ProgressRange& progress = {}) const;
  Report analyze(Method method, const Message_ProgressRange& progress = {}) const;

  Id apply(const Suggestion& suggestion);
  // The text of a complete constraint file for this shape. The model's own constraints play no part.
  std::string infer(const Message_ProgressRange& progress = {}) const;
  // A copy in which the geometry meets every constraint, nothing moves and nothing can be deleted.
  Repair repair(const Message_ProgressRange& progress = {}) const;

  // Carries the constraints to an edited shape. Faces are followed through the history, the operation
  // or the map; with none, by their surfaces, neighbours and positions.
  Update update(const TopoDS_Shape& edited, const Handle(BRepTools_History)& history,
                const Message_ProgressRange& progress = {}) const;
  Update update(const TopoDS_Shape& edited, const BRepTools_History& history,
                const Message_ProgressRange& progress = {}) const;
  Update update(BRepBuilderAPI_MakeShape& operation, const Message_ProgressRange& progress = {}) const;
  Update update(const TopoDS_Shape& edited, const FaceMap& map, const Message_ProgressRange& progress = {}) const;
  Update update(const TopoDS_Shape& edited, const Message_ProgressRange& progress = {}) const;

  // The solid that meets the constraints, with these settings; this model is not changed. A shape that has no
  // constraints gets the inferred ones. Throws a Refusal if the values cannot be met or give no valid solid.
  Driven drive(const Message_ProgressRange& progress = {}) const;
  Driven drive(const Settings& settings, const Message_ProgressRange& progress = {}) const;
  // The same without the slow checks, to show while a value is dragged. The solid may cross itself.
  Driven preview(const Settings& settings = {}, const Message_ProgressRange& progress = {}) const;

  // The shape as a STEP, BREP or IGES file, by the extension. The file is replaced whole or not at all.
  void write(const std::string& path, const Message_ProgressRange& progress = {}) const;

private:
  Model(detail::ModelHandle handle, std::shared_ptr<const detail::Names> names);
  Model(const TopoDS_Shape& shape, const TDocStd_Document* document, bool isViaText);
  Update carry(const TopoDS_Shape& edited, const FaceMap* map, const Message_ProgressRange& progress) const;
  Driven rebuild(const Settings& settings, std::int32_t checks, const Message_ProgressRange& progress) const;
  const detail::Names& names() const;

  detail::ModelHandle handle_;
  std::shared_ptr<const detail::Names> names_;
  bool isViaText_ = false;
};

struct Driven {
  // It shares the faces that did not change with the old shape, unless the model was made by viaText.
  TopoDS_Shape shape;
  // The new shape, with the constraints on it.
  Model model;
  // What became of the old shape's faces, edges and vertices; after viaText, of its faces.
  Handle(BRepTools_History) history;
  std::vector<Movement> movements;
  // What happened to the constraints. Each `before` is on the old shape, and each `after` on the new one.
  std::vector<Change> changes;
  std::vector<std::string> warnings;
  // Whether every face has kept its number and its neighbours.
  bool keepsTopology = true;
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

#include "detail/components.hpp"
#include "detail/drive.hpp"
