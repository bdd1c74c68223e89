// The commands that analyse a model and return what its report says.
#pragma once

#include "arguments.hpp"

#include <iterator>

namespace flexion::commands {

inline void analyze(Draw_Interpretor& draw, Words& words) {
  const bool isJson = option(words, "-json").has_value(), isCheck = option(words, "-complete").has_value();
  const std::string prefix = option(words, "-parts", 1).value_or(Words{words[0] + "_part"}).front();
  expectNoMore(words, 1);
  const Report report = model(words[0]).analyze(Progress(draw).range());
  std::size_t count = 0;
  const auto nextName = [&] { return prefix + "_" + std::to_string(++count); };
  for (const Part& part : report.parts()) {
    DBRep::Set(nextName().c_str(), part.compound());
  }
  // An earlier analysis may have left more parts.
  for (std::string stale = nextName(); !Draw::GetExisting(stale.c_str()).IsNull(); stale = nextName()) {
    Draw::Set(stale.c_str(), Handle(Draw_Drawable3D)());
  }
  draw << (isCheck ? std::to_string(report.isComplete()) : isJson ? report.json() : report.text()).c_str();
}

// Tcl's own `list` would need its headers, so DRAW's result does the quoting.
inline std::string listOf(Draw_Interpretor& draw, const Words& items) {
  draw.Reset();
  for (const std::string& item : items) {
    draw.AppendElement(item.c_str());
  }
  return draw.Result();
}

inline Words namesOf(const Model& owner, const std::vector<TopoDS_Face>& faces) {
  Words names;
  for (const TopoDS_Face& member : faces) {
    names.push_back(owner.nameOf(member));
  }
  return names;
}

inline void features(Draw_Interpretor& draw, Words& words) {
  const Model& own = model(words[0]);
  Words dicts;
  const Report report = own.analyze(Progress(draw).range());
  for (const Feature& feature : report.features(Progress(draw).range())) {
    dicts.push_back(
        listOf(draw, {"kind", feature.kind, "faces", listOf(draw, namesOf(own, feature.faces)), "description",
                      feature.description, "missing", listOf(draw, feature.missing), "part", feature.part}));
  }
  listOf(draw, dicts);
}

inline void components(Draw_Interpretor& draw, Words& words) {
  const Model& own = model(words[0]);
  Words dicts;
  for (const Component& component : own.analyze(Progress(draw).range()).components()) {
    const std::string variable = words[0] + "_component_" + std::to_string(dicts.size() + 1);
    DBRep::Set(variable.c_str(), component.compound());
    dicts.push_back(listOf(draw, {"name", component.name, "part", component.part, "path", listOf(draw, component.path),
                                  "faces", listOf(draw, namesOf(own, component.faces)), "description",
                                  component.description, "shape", variable}));
  }
  listOf(draw, dicts);
}

inline void joints(Draw_Interpretor& draw, Words& words) {
  const Words kinds{"fixed", "revolute", "slider", "cylindrical", "planar", "ball", "other"};
  Words dicts;
  for (const Joint& joint : model(words[0]).analyze(Progress(draw).range()).joints()) {
    Words mates;
    for (const Constraint& mate : joint.mates) {
      mates.push_back(mate.id);
    }
    dicts.push_back(listOf(draw, {"components", listOf(draw, {joint.components[0], joint.components[1]}), "kind",
                                  kinds.at(std::size_t(joint.kind)), "freedoms", std::to_string(joint.freedoms),
                                  "mates", listOf(draw, mates)}));
  }
  listOf(draw, dicts);
}

inline void probe(Draw_Interpretor& draw, Words& words) {
  Model trial = model(words[0]);
  trial.addConstraints(words.size() == 2 ? words[1] : constraintLine(words));
  if (trial.constraints().size() != model(words[0]).constraints().size() + 1) {
    throw Error("give one constraint");
  }
  const Constraint asked = trial.constraints().back();
  for (const Constraint& repeated : model(words[0]).analyze().probe(asked.type, asked.on, asked.value).group) {
    draw.AppendElement(repeated.id.c_str());
  }
}

inline void rigid(Draw_Interpretor& draw, Words& words) {
  std::vector<TopoDS_Face> faces;
  std::transform(words.begin() + 1, words.end(), std::back_inserter(faces),
                 [&](const std::string& word) { return TopoDS::Face(operand(model(words[0]), word).shape()); });
  draw << int(model(words[0]).analyze().isRigid(faces));
}

} // namespace flexion::commands
