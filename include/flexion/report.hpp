// What a diagnosis says. This is a part of <flexion/flexion.hpp>: include that.
#pragma once

#include "constraint.hpp"

#include <Message_ProgressRange.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Face.hxx>
#include <gp_Ax1.hxx>

#include <memory>
#include <utility>

namespace flexion {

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

// A hole, a pattern, a fillet or the like, and what is wrong with its dimensions.
struct Feature {
  // As in the JSON report, such as "hole". Later releases add kinds.
  std::string kind;
  std::vector<TopoDS_Face> faces;
  std::string description;
  // What is still undimensioned, such as "no location along X".
  std::vector<std::string> missing;
  // Its constraints that are not met, or are given twice.
  std::vector<Constraint> conflicts;
  // In an assembly, the part that it is of. Its faces are those of the first instance.
  std::string part;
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

struct Component;
struct Dimensioning;
struct Joint;

// The diagnosis of a model as it was when analysed. Copies are cheap, and outlive the model.
// One that is default-constructed or moved from can be assigned to; asking it anything throws.
class Report {
public:
  // Nothing can move, the geometry meets every constraint, and every group is harmless.
  bool isComplete() const;
  // The paper's verdict, in which a harmless group counts as over-constraint too.
  State state() const;
  // In how many independent ways the shape can still change.
  int degreeOfFlexion() const;
  // How many equations follow from the others.
  int redundancy() const;
  int dof() const;
  int nominalDof() const;
  // False if no geometry near this one meets all the constraints.
  bool isConsistent() const;
  // False if the solver found neither geometry that meets the constraints nor a contradiction among them.
  bool hasConverged() const;
  // True if a reported motion exists to first order only.
  bool isSingular() const;

  // Smallest first.
  const std::vector<Group>& groups() const;
  // The groups that need no mending, for they repeat no value and the user has no constraint in them that could
  // be deleted; and the others.
  std::vector<Group> harmlessGroups() const;
  std::vector<Group> harmfulGroups() const;
  // Each can be deleted, alone, without freeing anything.
  const std::vector<Constraint>& removable() const;
  // Largest first.
  const std::vector<Part>& parts() const;
  const std::vector<Bridge>& bridging() const;
  const std::vector<Violation>& violated() const;
  const std::vector<Motion>& motions() const;
  const std::vector<Surface>& solved() const;
  std::vector<Feature> features(const Message_ProgressRange& progress = {}) const;
  // An assembly's placed parts, its joints, and each distinct part's own diagnosis; none for a single part.
  std::vector<Component> components() const;
  std::vector<Joint> joints() const;
  std::vector<Dimensioning> dimensioning(const Message_ProgressRange& progress = {}) const;
  std::vector<std::string> warnings() const;
  // The best first.
  std::vector<Suggestion> suggestions(std::size_t limit = 10, const Message_ProgressRange& progress = {}) const;

  // What an editor asks on every click, answered without analysing again: would one more constraint be
  // redundant; with which others, which takes longer if they are many; and do these faces move as one.
  bool isRedundant(Type type, const std::vector<Operand>& on, Value value = {}) const;
  Probe probe(Type type, const std::vector<Operand>& on, Value value = {}) const;
  // Whether its value would follow from others. A pitch between two holes is redundant, and repeats no value.
  bool repeatsValue(Type type, const std::vector<Operand>& on, Value value = {}) const;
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

} // namespace flexion
