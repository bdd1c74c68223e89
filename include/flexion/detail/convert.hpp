// Between the C ABI's names and trees, and the C++ API's shapes and structs.
#pragma once

#include "../flexion.hpp"

#include <Message_ProgressScope.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <initializer_list>

namespace flexion::detail {

// A borrowed node of a result.
struct Node {
  const flexion_value* value;

  Node operator[](const char* field) const { return {flexion_value_get(value, field)}; }
  bool exists() const { return value != nullptr; }
  double number() const { return flexion_value_number(value); }
  std::string text() const { return flexion_value_text(value); }
  gp_XYZ xyz() const {
    const auto at = [this](std::size_t index) { return flexion_value_number(flexion_value_at(value, index)); };
    return {at(0), at(1), at(2)};
  }

  template <typename Convert> auto each(Convert convert) const {
    std::vector<decltype(convert(*this))> items;
    items.reserve(flexion_value_size(value));
    for (std::size_t index = 0; index < flexion_value_size(value); ++index) {
      items.push_back(convert(Node{flexion_value_at(value, index)}));
    }
    return items;
  }

  std::vector<Node> items() const {
    return each([](Node item) { return item; });
  }

  std::vector<std::string> texts() const {
    return each([](Node item) { return item.text(); });
  }

  // `names` are in the order of the enumeration.
  template <typename Enumeration> Enumeration among(std::initializer_list<const char*> names) const {
    return Enumeration(std::find(names.begin(), names.end(), text()) - names.begin());
  }
};

// A result that is owned.
struct Result : Node {
  Owned<flexion_value> owner;

  explicit Result(Owned<flexion_value> owned) : Node{owned.get()}, owner(std::move(owned)) {}
};

template <typename Function, typename... Arguments> Result ask(Function function, Arguments... arguments) {
  return Result(make<flexion_value>(function, arguments...));
}

inline const std::initializer_list<const char*> TYPE_NAMES = {
    "parallel",   "perpendicular", "angle",       "distance",      "coincident", "coaxial",
    "concentric", "tangent",       "length",      "radius",        "diameter",   "equal_radius",
    "rigid",      "symmetric",     "fixed",       "minor_radius",  "half_angle", "distance_along",
    "aligned",    "centered",      "angle_about", "edge_distance", "chamfer",    "fillet"};

inline const char* typeName(Type type) {
  return std::size_t(type) < TYPE_NAMES.size() ? TYPE_NAMES.begin()[int(type)] : "?";
}

inline std::string nameOf(const Names& names, const Operand& operand) {
  if (operand.shape().IsNull()) {
    throw Error("the face, edge or vertex is null");
  }
  const TopAbs_ShapeEnum type = operand.shape().ShapeType();
  if (type != TopAbs_FACE && type != TopAbs_EDGE && type != TopAbs_VERTEX) {
    throw Error("a constraint is on faces, edges and vertices, not on a solid, shell, wire or compound");
  }
  const char letter = type == TopAbs_FACE ? 'F' : type == TopAbs_EDGE ? 'E' : 'V';
  const int number = names.map(letter).FindIndex(operand.shape());
  if (number == 0) {
    throw Error(std::string(letter == 'F'   ? "the face"
                            : letter == 'E' ? "the edge"
                                            : "the vertex") +
                " is not part of the model's shape");
  }
  const std::string name = letter + std::to_string(number);
  return operand.isCenter() ? "Center(" + name + ")" : name;
}

inline Operand named(const Names& names, const std::string& name) {
  const bool isCenter = name.rfind("Center(", 0) == 0;
  const std::size_t start = isCenter ? 7 : 0, digits = name.find_first_of("0123456789");
  const long number = digits == name.npos ? 0 : std::strtol(name.c_str() + digits, nullptr, 10);
  if (number < 1 || name.find_first_of("FEV", start) != start || number > names.map(name[start]).Extent()) {
    throw Error("the shape has nothing called " + name);
  }
  const TopoDS_Shape& shape = names.map(name[start])(int(number));
  return isCenter ? Operand::centerOf(shape) : Operand(shape);
}

inline TopoDS_Face face(const Names& names, Node name) { return TopoDS::Face(named(names, name.text()).shape()); }

inline std::vector<TopoDS_Face> faces(const Names& names, Node list) {
  return list.each([&](Node name) { return face(names, name); });
}

// For a list that may name edges and vertices too.
inline std::vector<TopoDS_Face> facesAmong(const Names& names, Node list) {
  std::vector<TopoDS_Face> found;
  for (const Node name : list.items()) {
    if (name.text().rfind('F', 0) == 0) {
      found.push_back(face(names, name));
    }
  }
  return found;
}

inline FaceMap faceMap(const Names& before, const Names& after, Node matches) {
  FaceMap map;
  for (const Node match : matches.items()) {
    for (const TopoDS_Face& image : faces(after, match["new"])) {
      map.emplace_back(face(before, match["old"]), image);
    }
  }
  return map;
}

// The names of some operands, as the array that C wants.
class NameList {
public:
  template <typename Operands> NameList(const Names& names, const Operands& operands) {
    for (const Operand& operand : std::vector<Operand>(operands.begin(), operands.end())) {
      texts_.push_back(nameOf(names, operand));
    }
  }
  explicit NameList(std::vector<std::string> texts) : texts_(std::move(texts)) {}

  std::size_t size() const { return texts_.size(); }
  // Never null, even for an empty list.
  const char* const* data() {
    pointers_.assign(texts_.size() + 1, nullptr);
    std::transform(texts_.begin(), texts_.end(), pointers_.begin(),
                   [](const std::string& text) { return text.c_str(); });
    return pointers_.data();
  }

private:
  std::vector<std::string> texts_;
  std::vector<const char*> pointers_;
};

inline Constraint constraint(const Names& names, Node node) {
  return {node["id"].text(),
          node["type"].among<Type>(TYPE_NAMES),
          node["on"].each([&](Node name) { return named(names, name.text()); }),
          node["value"].exists() ? Value(node["value"].number()) : Value(),
          node["locked"].number() != 0,
          node["inferred"].number() != 0};
}

inline std::vector<Constraint> constraints(const Names& names, Node list) {
  return list.each([&](Node item) { return constraint(names, item); });
}

inline Change change(const Names& before, const Names& after, Node node) {
  const auto side = [](const Names& names, Node own) {
    return own.exists() ? std::optional(constraint(names, own)) : std::nullopt;
  };
  return {node["kind"].among<Change::Kind>({"add", "delete", "replace", "revalue", "renumber"}),
          side(before, node["before"]), side(after, node["after"]), node["description"].text(), node["reason"].text()};
}

// Runs `work` with a C callback that drives an OpenCASCADE progress range.
template <typename Work> auto withProgress(const Message_ProgressRange& range, const char* title, Work work) {
  constexpr double STEPS = 1000;
  struct Context {
    Message_ProgressScope scope;
    std::exception_ptr thrown;
  } context{Message_ProgressScope(range, TCollection_AsciiString(title), STEPS), nullptr};
  const auto proceed = [](double fraction, void* pointer) noexcept -> int {
    Context& own = *static_cast<Context*>(pointer);
    try {
      if (const double step = fraction * STEPS - own.scope.Value(); step >= 1) {
        own.scope.Next(step);
      }
      return own.scope.More();
    } catch (...) {
      // The host's indicator threw, and that must not unwind through the library.
      own.thrown = std::current_exception();
      return 0;
    }
  };
  const flexion_progress progress{proceed, &context};
  try {
    return work(&progress);
  } catch (const Error&) {
    if (context.thrown) {
      std::rethrow_exception(context.thrown);
    }
    throw;
  }
}

} // namespace flexion::detail
