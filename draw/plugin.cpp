// flexion's commands for OpenCASCADE's DRAW. Loading DRAW's library forces a process's exit status to 0,
// so this is a library of its own.
#include <flexion/pushpull.hpp>

#include <BRepTest_DrawableHistory.hxx>
#include <DBRep.hxx>
#include <Draw.hxx>
#include <Draw_Drawable3D.hxx>
#include <Draw_Interpretor.hxx>
#include <Draw_PluginMacro.hxx>
#include <Draw_ProgressIndicator.hxx>

#include <cctype>
#include <iterator>

namespace {

using flexion::Error;
using flexion::Model;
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

template <typename Drawable> Drawable& variable(const std::string& name, const char* what) {
  const Handle(Draw_Drawable3D) drawable = Draw::GetExisting(name.c_str());
  if (auto* found = dynamic_cast<Drawable*>(drawable.get())) {
    return *found;
  }
  throw Error(name + " is not " + what);
}

Model& model(const std::string& name) { return variable<DrawableModel>(name, "a flexion model").model; }

void store(const std::string& name, Model held) { Draw::Set(name.c_str(), new DrawableModel(std::move(held)), false); }

TopoDS_Shape shape(const std::string& name, TopAbs_ShapeEnum type = TopAbs_SHAPE) {
  const TopoDS_Shape found = DBRep::GetExisting(name.c_str());
  if (found.IsNull() || (type != TopAbs_SHAPE && found.ShapeType() != type)) {
    throw Error(name + " is not " + (type == TopAbs_FACE ? "a face" : type == TopAbs_EDGE ? "an edge" : "a shape"));
  }
  return found;
}

TopoDS_Face face(const std::string& name) { return TopoDS::Face(shape(name, TopAbs_FACE)); }

// A shape variable, or else a name such as F3.
flexion::Operand operand(const Model& owner, const std::string& word) {
  const TopoDS_Shape found = DBRep::GetExisting(word.c_str());
  return found.IsNull() ? owner.named(word) : flexion::Operand(found);
}

double number(const std::string& word) {
  char* end = nullptr;
  const double value = Strtod(word.c_str(), &end);
  if (word.empty() || *end != '\0') {
    throw Error(word + " is not a number");
  }
  return value;
}

// Takes `flag` and the `count` words after it out of `words`.
std::optional<Words> option(Words& words, const char* flag, std::ptrdiff_t count = 0) {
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

void expectNoMore(const Words& words, std::size_t count) {
  if (words.size() != count) {
    throw Error(words.size() > count ? "unexpected " + words[count] : "an argument is missing");
  }
}

// `model Type operand... ?value?` as a line of a constraint file.
std::string constraintLine(const Words& words) {
  const bool hasValue =
      words.size() > 3 && (std::isdigit(static_cast<unsigned char>(words.back()[0])) || words.back()[0] == '.');
  std::string line = words[1] + "(";
  for (std::size_t index = 2; index + hasValue < words.size(); ++index) {
    line += (index > 2 ? ", " : "") + model(words[0]).nameOf(operand(model(words[0]), words[index]));
  }
  return line + (hasValue ? ") = " + words.back() : ")");
}

void print(Draw_Interpretor& draw, const std::vector<flexion::Change>& changes) {
  for (const flexion::Change& change : changes) {
    draw << change.description.c_str() << ": " << change.reason.c_str() << "\n";
  }
}

void add(Draw_Interpretor& draw, Words& words) {
  Model& own = model(words[0]);
  const std::size_t known = own.constraints().size();
  if (const auto file = option(words, "-file", 1)) {
    own.addConstraintFile(file->front());
  } else if (option(words, "-relations")) {
    own.addRelations();
  } else if (option(words, "-infer")) {
    own.addConstraints(own.infer());
  } else {
    own.addConstraints(words.size() == 2 ? words[1] : constraintLine(words));
  }
  const std::vector<flexion::Constraint> all = own.constraints();
  std::for_each(all.begin() + std::ptrdiff_t(known), all.end(),
                [&](const auto& added) { draw.AppendElement(added.id.c_str()); });
}

void analyze(Draw_Interpretor& draw, Words& words) {
  const bool isJson = option(words, "-json").has_value();
  const std::string prefix = option(words, "-parts", 1).value_or(Words{words[0] + "_part"}).front();
  expectNoMore(words, 1);
  const Handle(Draw_ProgressIndicator) indicator = new Draw_ProgressIndicator(draw, 1);
  const flexion::Report report = model(words[0]).analyze(indicator->Start());
  std::size_t count = 0;
  const auto nextName = [&] { return prefix + "_" + std::to_string(++count); };
  for (const flexion::Part& part : report.parts()) {
    DBRep::Set(nextName().c_str(), part.compound());
  }
  // An earlier analysis may have left more parts.
  for (std::string stale = nextName(); !Draw::GetExisting(stale.c_str()).IsNull(); stale = nextName()) {
    Draw::Set(stale.c_str(), Handle(Draw_Drawable3D)());
  }
  draw << (isJson ? report.json() : report.text()).c_str();
}

void probe(Draw_Interpretor& draw, Words& words) {
  Model trial = model(words[0]);
  trial.addConstraints(words.size() == 2 ? words[1] : constraintLine(words));
  if (trial.constraints().size() != model(words[0]).constraints().size() + 1) {
    throw Error("give one constraint");
  }
  const flexion::Constraint asked = trial.constraints().back();
  for (const flexion::Constraint& repeated : model(words[0]).analyze().probe(asked.type, asked.on, asked.value).group) {
    draw.AppendElement(repeated.id.c_str());
  }
}

void rigid(Draw_Interpretor& draw, Words& words) {
  std::vector<TopoDS_Face> faces;
  std::transform(words.begin() + 1, words.end(), std::back_inserter(faces),
                 [&](const std::string& word) { return TopoDS::Face(operand(model(words[0]), word).shape()); });
  draw << int(model(words[0]).analyze().isRigid(faces));
}

void repair(Draw_Interpretor& draw, Words& words) {
  flexion::Repair repair = model(words[1]).repair();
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
  flexion::Update update =
      history  ? old.update(edited, variable<BRepTest_DrawableHistory>(history->front(), "a history").History())
      : hasMap ? old.update(edited, map)
               : old.update(edited);
  for (const std::string& warning : update.warnings) {
    draw << "warning: " << warning.c_str() << "\n";
  }
  print(draw, update.changes);
  store(words[0], std::move(update.model));
}

template <std::size_t COUNT, typename Make> void edit(Words& words, Make make) {
  const auto history = option(words, "-history", 1);
  expectNoMore(words, COUNT);
  const flexion::Edit made = make();
  DBRep::Set(words[0].c_str(), made.shape);
  if (history) {
    Draw::Set(history->front().c_str(), new BRepTest_DrawableHistory(made.history), false);
  }
}

void push(Draw_Interpretor&, Words& words) {
  edit<4>(words, [&] { return flexion::pushPull(shape(words[1]), face(words[2]), number(words[3])); });
}

void tilt(Draw_Interpretor&, Words& words) {
  edit<5>(words, [&] {
    return flexion::tilt(shape(words[1]), face(words[2]), TopoDS::Edge(shape(words[3], TopAbs_EDGE)), number(words[4]));
  });
}

void set(Draw_Interpretor&, Words& words) {
  Model& own = model(words[0]);
  if (words[2] == "-lock" || words[2] == "-unlock") {
    own.setLocked(words[1], words[2] == "-lock");
  } else {
    own.setValue(words[1], number(words[2]));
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
    {"flexmodel", 2, 2, [](Draw_Interpretor&, Words& words) { store(words[0], Model(shape(words[1]))); },
     "flexmodel model shape\n\t\tMakes a model of the shape's faces, with no constraints."},
    {"flexadd", 2, ANY, add,
     "flexadd model type operand... ?value? | model text | model -file path | model -relations | model -infer\n"
     "\t\tAdds constraints and returns their ids. An operand is a shape variable, or a name such as F3."},
    {"flexremove", 2, 2, [](Draw_Interpretor&, Words& words) { model(words[0]).remove(words[1]); },
     "flexremove model id\n\t\tDeletes a constraint."},
    {"flexset", 3, 3, set,
     "flexset model id value|-lock|-unlock\n\t\tChanges a constraint's value, or keeps repairs off it."},
    {"flexlist", 1, 1, [](Draw_Interpretor& draw, Words& words) { draw << model(words[0]).constraintText().c_str(); },
     "flexlist model\n\t\tReturns the constraints as a constraint file."},
    {"flexanalyze", 1, 4, analyze,
     "flexanalyze model ?-json? ?-parts prefix?\n"
     "\t\tReturns the diagnosis, and leaves the rigid parts as the shapes model_part_1, model_part_2..."},
    {"flexprobe", 2, ANY, probe,
     "flexprobe model type operand... ?value?\n\t\tReturns the ids of the constraints that this one would repeat."},
    {"flexrigid", 2, ANY, rigid, "flexrigid model face...\n\t\tReturns 1 if the faces move as one body."},
    {"flexrepair", 2, 2, repair, "flexrepair result model\n\t\tMends the constraints, and returns the steps."},
    {"flexupdate", 3, ANY, update,
     "flexupdate result model shape ?-history h | -map oldface newface...?\n"
     "\t\tCarries the constraints to an edited shape, and returns the changes."},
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
    draw << command.name << ": " << error.what();
    return 1;
  }
}

template <std::size_t... INDEX> void addCommands(Draw_Interpretor& draw, std::index_sequence<INDEX...>) {
  (draw.Add(COMMANDS[INDEX].name, COMMANDS[INDEX].help, "flexion", dispatch<INDEX>, "Flexion constraint diagnosis"),
   ...);
}

struct FlexionPlugin {
  static void Factory(Draw_Interpretor& draw) { addCommands(draw, std::make_index_sequence<std::size(COMMANDS)>()); }
};

} // namespace

DPLUGIN(FlexionPlugin)
