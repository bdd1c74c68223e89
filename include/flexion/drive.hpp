// What driving a model takes and throws. This is a part of <flexion/flexion.hpp>: include that.
#pragma once

#include "constraint.hpp"
#include "error.hpp"

#include <TopoDS_Face.hxx>

#include <locale>
#include <sstream>
#include <utility>

namespace flexion {

// A name for a value, defined by a line of constraint text such as "wall = 3".
struct Parameter {
  std::string name, expression;
  double value = 0;
  // That of the constraint text, "°", or empty for a plain number.
  std::string unit;
  std::vector<Id> usedBy;
};

// A new value for a parameter, for a label, or for a dimension such as "Distance(F1, F6)", which is added if the
// model lacks it. The value is read as if it stood in the constraint text: 4, "0.25 in" or "width / 2".
class Setting {
public:
  Setting(std::string what, std::string value) : what_(std::move(what)), value_(std::move(value)) {}
  Setting(std::string what, double value) : what_(std::move(what)) {
    std::ostringstream text;
    // The host's locale may group digits.
    text.imbue(std::locale::classic());
    text.precision(15);
    text << value;
    value_ = text.str();
  }

  const std::string& what() const { return what_; }
  const std::string& value() const { return value_; }

private:
  std::string what_, value_;
};

using Settings = std::vector<Setting>;

// Faces of the old shape that moved, or changed size, in one way.
struct Movement {
  std::vector<TopoDS_Face> faces;
  // Such as "moved 2 mm".
  std::string description;
  // If they are the faces of an assembly's components that moved whole, the names of those.
  std::vector<std::string> components;
};

// The values cannot be met, or give no valid solid. Its status is FLEXION_REFUSED.
class Refusal : public Error {
public:
  Refusal(const std::string& message, std::vector<TopoDS_Face> faces, std::vector<Id> constraints)
      : Error(message, FLEXION_REFUSED), faces_(std::move(faces)), constraints_(std::move(constraints)) {}

  // The model's faces and constraints that are at fault. Either list can be empty.
  const std::vector<TopoDS_Face>& faces() const { return faces_; }
  const std::vector<Id>& constraints() const { return constraints_; }

private:
  std::vector<TopoDS_Face> faces_;
  std::vector<Id> constraints_;
};

} // namespace flexion
