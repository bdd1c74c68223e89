// From the words of a DRAW command to variables, numbers and options.
#pragma once

#include <flexion/flexion.hpp>

#include <DBRep.hxx>
#include <Draw.hxx>
#include <Draw_Drawable3D.hxx>
#include <Draw_Interpretor.hxx>
#include <Draw_ProgressIndicator.hxx>

namespace flexion::commands {

using Words = std::vector<std::string>;

// A model as a DRAW variable, so that it is copied and freed like any other.
class DrawableModel : public Draw_Drawable3D {
public:
  Model model;

  explicit DrawableModel(Model held) : model(std::move(held)) {}
  void DrawOn(Draw_Display&) const override {}
  Handle(Draw_Drawable3D) Copy() const override { return new DrawableModel(model); }
  void Dump(Standard_OStream& out) const override { out << model.constraintText(); }
  void Whatis(Draw_Interpretor& draw) const override { draw << "flexion model"; }
  bool IsDisplayable() const override { return false; }
};

// Shows progress as XProgress has set, and lets Ctrl+C cancel.
struct Progress {
  Handle(Draw_ProgressIndicator) indicator;

  explicit Progress(Draw_Interpretor& draw) : indicator(new Draw_ProgressIndicator(draw, 1)) {}
  Message_ProgressRange range() const { return indicator->Start(); }
};

template <typename Drawable> Drawable& variable(const std::string& name, const char* what) {
  const Handle(Draw_Drawable3D) drawable = Draw::GetExisting(name.c_str());
  if (auto* found = dynamic_cast<Drawable*>(drawable.get())) {
    return *found;
  }
  throw Error(name + " is not " + what);
}

inline Model& model(const std::string& name) { return variable<DrawableModel>(name, "a flexion model").model; }

inline void store(const std::string& name, Model held) {
  Draw::Set(name.c_str(), new DrawableModel(std::move(held)), false);
}

inline TopoDS_Shape shape(const std::string& name, TopAbs_ShapeEnum type = TopAbs_SHAPE) {
  const TopoDS_Shape found = DBRep::GetExisting(name.c_str());
  if (found.IsNull() || (type != TopAbs_SHAPE && found.ShapeType() != type)) {
    throw Error(name + " is not " + (type == TopAbs_FACE ? "a face" : type == TopAbs_EDGE ? "an edge" : "a shape"));
  }
  return found;
}

inline TopoDS_Face face(const std::string& name) { return TopoDS::Face(shape(name, TopAbs_FACE)); }

// A shape variable, or else a name such as F3.
inline flexion::Operand operand(const Model& owner, const std::string& word) {
  const TopoDS_Shape found = DBRep::GetExisting(word.c_str());
  return found.IsNull() ? owner.named(word) : flexion::Operand(found);
}

inline bool isNumber(const std::string& word) {
  char* end = nullptr;
  Strtod(word.c_str(), &end);
  return !word.empty() && *end == '\0';
}

inline double number(const std::string& word) {
  if (!isNumber(word)) {
    throw Error(word + " is not a number");
  }
  return Atof(word.c_str());
}

// Takes `flag` and the `count` words after it out of `words`.
inline std::optional<Words> option(Words& words, const char* flag, std::ptrdiff_t count = 0) {
  const auto place = std::find(words.begin(), words.end(), flag);
  if (place == words.end()) {
    return std::nullopt;
  } else if (words.end() - place <= count) {
    throw Error(std::string(flag) + " needs a value");
  }
  const Words values(place + 1, place + 1 + count);
  words.erase(place, place + 1 + count);
  return values;
}

inline void expectNoMore(const Words& words, std::size_t count) {
  if (words.size() != count) {
    throw Error(words.size() > count ? "unexpected " + words[count] : "an argument is missing");
  }
}

// `model Type operand... ?number?` or `model Type operand... = expression`, as a line of a constraint file.
inline std::string constraintLine(Words words) {
  std::string value;
  if (const auto expression = option(words, "=", 1)) {
    value = " = " + expression->front();
  } else if (words.size() > 3 && words.back().find_first_of("0123456789.-") == 0) {
    value = " = " + words.back();
    words.pop_back();
  }
  std::string line = words.at(1) + "(";
  for (std::size_t index = 2; index < words.size(); ++index) {
    line += (index > 2 ? ", " : "") + model(words[0]).nameOf(operand(model(words[0]), words[index]));
  }
  return line + ")" + value;
}

} // namespace flexion::commands
