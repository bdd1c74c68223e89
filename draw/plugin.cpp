// flexion's commands for OpenCASCADE's DRAW. Loading DRAW's library forces a process's exit status to 0,
// so this is a library of its own.
#include "reports.hpp"

#include <flexion/pushpull.hpp>

#include <BRepTest_DrawableHistory.hxx>
#include <DDocStd.hxx>
#include <Draw_PluginMacro.hxx>
#include <TDocStd_Document.hxx>

namespace {

using namespace flexion::commands;
using flexion::Error;
using flexion::Model;

void print(Draw_Interpretor& draw, const std::vector<flexion::Change>& changes) {
  for (const flexion::Change& change : changes) {
    draw << change.description.c_str() << ": " << change.reason.c_str() << "\n";
  }
}

void printWarnings(Draw_Interpretor& draw, const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    draw << "warning: " << warning.c_str() << "\n";
  }
}

void makeModel(Draw_Interpretor&, Words& words) {
  const auto documentName = option(words, "-document", 1);
  expectNoMore(words, 2);
  if (!documentName) {
    return store(words[0], Model(shape(words[1])));
  }
  Handle(TDocStd_Document) document;
  const char* name = documentName->front().c_str();
  if (!DDocStd::GetDocument(name, document, false)) {
    throw Error(documentName->front() + " is not a document");
  }
  store(words[0], Model(shape(words[1]), *document));
}

void add(Draw_Interpretor& draw, Words& words) {
  Model& own = model(words[0]);
  const std::size_t known = own.constraints().size();
  if (const auto file = option(words, "-file", 1)) {
    own.addConstraintFile(file->front());
  } else if (option(words, "-relations")) {
    own.addRelations(Progress(draw).range());
  } else if (option(words, "-infer")) {
    own.addConstraints(own.infer(Progress(draw).range()));
  } else {
    own.addConstraints(words.size() == 2 ? words[1] : constraintLine(words));
  }
  const std::vector<flexion::Constraint> all = own.constraints();
  std::for_each(all.begin() + std::ptrdiff_t(known), all.end(),
                [&](const auto& added) { draw.AppendElement(added.id.c_str()); });
}

void repair(Draw_Interpretor& draw, Words& words) {
  flexion::Repair repair = model(words[1]).repair(Progress(draw).range());
  print(draw, repair.changes);
  store(words[0], std::move(repair.model));
}

void update(Draw_Interpretor& draw, Words& words) {
  const auto history = option(words, "-history", 1);
  const bool hasMap = option(words, "-map").has_value();
  expectNoMore(words, hasMap ? std::max<std::size_t>(3, words.size() | 1) : 3);
  const Model& old = model(words[1]);
  const TopoDS_Shape edited = shape(words[2]);
  flexion::FaceMap map;
  for (std::size_t index = 3; index < words.size(); index += 2) {
    map.emplace_back(face(words[index]), face(words[index + 1]));
  }
  const Progress progress(draw);
  const Message_ProgressRange range = progress.range();
  flexion::Update update =
      history  ? old.update(edited, variable<BRepTest_DrawableHistory>(history->front(), "a history").History(), range)
      : hasMap ? old.update(edited, map, range)
               : old.update(edited, range);
  printWarnings(draw, update.warnings);
  print(draw, update.changes);
  store(words[0], std::move(update.model));
}

void storeHistory(const std::optional<Words>& name, const Handle(BRepTools_History)& history) {
  if (name) {
    Draw::Set(name->front().c_str(), new BRepTest_DrawableHistory(history), false);
  }
}

void drive(Draw_Interpretor& draw, Words& words) {
  const auto history = option(words, "-history", 1), newModel = option(words, "-model", 1);
  const bool isPreview = option(words, "-preview").has_value();
  if (words.size() < 2 || words.size() % 2 != 0) {
    throw Error("give a result and a model, and then a value for each name");
  }
  flexion::Settings settings;
  for (std::size_t index = 2; index < words.size(); index += 2) {
    settings.emplace_back(words[index], words[index + 1]);
  }
  const Model& old = model(words[1]);
  flexion::Driven driven =
      isPreview ? old.preview(settings, Progress(draw).range()) : old.drive(settings, Progress(draw).range());
  printWarnings(draw, driven.warnings);
  for (const flexion::Movement& movement : driven.movements) {
    for (const std::string& name : movement.components.empty() ? namesOf(old, movement.faces) : movement.components) {
      draw << name.c_str() << " ";
    }
    draw << movement.description.c_str() << "\n";
  }
  print(draw, driven.changes);
  DBRep::Set(words[0].c_str(), driven.shape);
  storeHistory(history, driven.history);
  if (newModel) {
    store(newModel->front(), std::move(driven.model));
  }
}

void parameters(Draw_Interpretor& draw, Words& words) {
  for (const flexion::Parameter& parameter : model(words[0]).parameters()) {
    draw.AppendElement(parameter.name.c_str());
    draw.AppendElement(flexion::Setting(parameter.name, parameter.value).value().c_str());
  }
}

template <std::size_t COUNT, typename Make> void edit(Words& words, Make make) {
  const auto history = option(words, "-history", 1);
  expectNoMore(words, COUNT);
  const flexion::Edit made = make();
  DBRep::Set(words[0].c_str(), made.shape);
  storeHistory(history, made.history);
}

void push(Draw_Interpretor&, Words& words) {
  edit<4>(words, [&] { return flexion::pushPull(shape(words[1]), face(words[2]), number(words[3])); });
}

void tilt(Draw_Interpretor&, Words& words) {
  edit<5>(words, [&] {
    return flexion::tilt(shape(words[1]), face(words[2]), TopoDS::Edge(shape(words[3], TopAbs_EDGE)), number(words[4]));
  });
}

bool isLabel(const Model& own, const std::string& word) {
  const std::vector<flexion::Constraint> all = own.constraints();
  return std::any_of(all.begin(), all.end(), [&](const auto& constraint) { return constraint.id == word; });
}

void set(Draw_Interpretor&, Words& words) {
  Model& own = model(words[0]);
  if (words[2] == "-lock" || words[2] == "-unlock") {
    own.setLocked(words[1], words[2] == "-lock");
  } else if (isNumber(words[2]) && isLabel(own, words[1])) {
    own.setValue(words[1], number(words[2]));
  } else {
    own.set(words[1], words[2]);
  }
}

struct Command {
  const char* name;
  std::size_t leastWords, mostWords;
  void (*run)(Draw_Interpretor&, Words&);
  const char* help;
};

constexpr std::size_t ANY = 100000;

const Command COMMANDS[] = {
    {"flexmodel", 2, 4, makeModel,
     "flexmodel model shape ?-document D?\n\t\tMakes a model of the shape's faces, with no constraints. An XCAF "
     "document names its components."},
    {"flexadd", 2, ANY, add,
     "flexadd model type operand... ?number | = expression? | model text | model -file path | model -relations | model "
     "-infer\n"
     "\t\tAdds constraints and returns their ids. An operand is a shape variable, or a name such as F3."},
    {"flexremove", 2, 2, [](Draw_Interpretor&, Words& words) { model(words[0]).remove(words[1]); },
     "flexremove model id\n\t\tDeletes a constraint."},
    {"flexset", 3, 3, set,
     "flexset model what value | model id -lock|-unlock\n\t\tChanges a parameter, a label or a dimension, or keeps "
     "repairs off a constraint."},
    {"flexlist", 1, 1, [](Draw_Interpretor& draw, Words& words) { draw << model(words[0]).constraintText().c_str(); },
     "flexlist model\n\t\tReturns the constraints as a constraint file."},
    {"flexanalyze", 1, 4, analyze,
     "flexanalyze model ?-json | -complete? ?-parts prefix?\n"
     "\t\tReturns the diagnosis, or 1 if the model is complete. Leaves the rigid parts as the shapes model_part_1, "
     "model_part_2..."},
    {"flexfeatures", 1, 1, features,
     "flexfeatures model\n\t\tReturns a dict for each feature: its kind, faces, description, and what is missing."},
    {"flexcomponents", 1, 1, components,
     "flexcomponents model\n\t\tReturns a dict for each component: its name, part, path, faces, description, and the "
     "shape variable that shows it."},
    {"flexjoints", 1, 1, joints,
     "flexjoints model\n\t\tReturns a dict for each pair of mated components: components, kind, freedoms and mates."},
    {"flexprobe", 2, ANY, probe,
     "flexprobe model type operand... ?value?\n\t\tReturns the ids of the constraints that this one would repeat."},
    {"flexrigid", 2, ANY, rigid, "flexrigid model face...\n\t\tReturns 1 if the faces move as one body."},
    {"flexrepair", 2, 2, repair, "flexrepair result model\n\t\tMends the constraints, and returns the steps."},
    {"flexupdate", 3, ANY, update,
     "flexupdate result model shape ?-history h | -map oldface newface...?\n"
     "\t\tCarries the constraints to an edited shape, and returns the changes."},
    {"flexparameters", 1, 1, parameters, "flexparameters model\n\t\tReturns a dict of the parameters' values."},
    {"flexdrive", 2, ANY, drive,
     "flexdrive result model ?what value?... ?-model new? ?-history h? ?-preview?\n"
     "\t\tMakes the shape that meets the constraints, with these values, and returns what moved."},
    {"flexwrite", 2, 2,
     [](Draw_Interpretor& draw, Words& words) { model(words[0]).write(words[1], Progress(draw).range()); },
     "flexwrite model path\n\t\tWrites the model's shape as a STEP, BREP or IGES file."},
    {"flexpush", 4, 6, push,
     "flexpush result shape face distance ?-history h?\n\t\tMoves a planar face along its outward normal."},
    {"flextilt", 5, 7, tilt,
     "flextilt result shape face edge degrees ?-history h?\n\t\tTurns a planar face about one of its edges."},
};

// DRAW's callbacks carry no context, and Tcl can rename a command, so each gets a function of its own.
template <std::size_t INDEX> int dispatch(Draw_Interpretor& draw, int count, const char** arguments) {
  const Command& command = COMMANDS[INDEX];
  try {
    Words words(arguments + 1, arguments + count);
    if (words.size() < command.leastWords || words.size() > command.mostWords) {
      throw Error(std::string("usage: ") + command.help);
    }
    command.run(draw, words);
    return 0;
  } catch (const std::exception& error) {
    draw.Reset();
    draw << command.name << (dynamic_cast<const flexion::Refusal*>(&error) ? " refused: " : ": ") << error.what();
    return 1;
  }
}

template <std::size_t... INDEX> void addCommands(Draw_Interpretor& draw, std::index_sequence<INDEX...>) {
  (draw.Add(COMMANDS[INDEX].name, COMMANDS[INDEX].help, "flexion", dispatch<INDEX>, "Flexion constraints"), ...);
}

struct FlexionPlugin {
  static void Factory(Draw_Interpretor& draw) { addCommands(draw, std::make_index_sequence<std::size(COMMANDS)>()); }
};

} // namespace

DPLUGIN(FlexionPlugin)
