// Times typed edits of the single solids in a folder, beside OpenCASCADE's prism, boolean and unify.
//
// Each part has its inferred constraints. A hole's diameter or a distance between planes grows by 3%, at most 1 mm.
// flexion's time is that of a first Model::drive or Model::preview: solver, rebuild, checks and the new model.
// OpenCASCADE moves just the one face, and its result is checked outside its time.
//
// Random dimensions of each part of over 600 faces are then dragged: many previews of one model, beside a first drive.
#include "../tests/rebuild/dimensions.hpp"

#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepTools.hxx>
#include <gp_Cylinder.hxx>

#include <array>
#include <chrono>
#include <cstdio>
#include <functional>
#include <map>

namespace {

using flexion::Type;

constexpr int EDITS_OF_A_KIND = 3;
constexpr int TURNS = 3;
constexpr std::size_t LEAST_DRAGGED_FACES = 600;
constexpr std::size_t DRAGGED_DIMENSIONS = 40;
constexpr int DRAG_STEPS = 20;
constexpr double FRAME_MS = 16;

struct Edit {
  Dimension dimension;
  TopoDS_Face face;
  // How far the face moves out of the material.
  double offset = 0;
};

// One way of making the edits.
struct Tally {
  std::vector<double> times;
  int valid = 0;
};

struct Row {
  Tally checked, preview, occt;
};

// For each dimension, the times of a first drive of the bare shape and of one with its constraints, of a later checked
// drive and of the median step; and the times of all steps.
struct Drags {
  std::vector<double> bare, constrained, checked, step, allSteps;
  int refused = 0;
};

double median(std::vector<double> times) {
  std::sort(times.begin(), times.end());
  return times.empty() ? 0 : times[times.size() / 2];
}

double medianRatio(std::vector<double> times, const std::vector<double>& others) {
  std::transform(times.begin(), times.end(), others.begin(), times.begin(), std::divides());
  return median(times);
}

bool isOn(const flexion::Operand& operand, GeomAbs_SurfaceType type) {
  return operand.shape().ShapeType() == TopAbs_FACE &&
         BRepAdaptor_Surface(TopoDS::Face(operand.shape())).GetType() == type;
}

std::optional<Edit> holeEdit(const flexion::Model& model, const flexion::Constraint& constraint) {
  if (constraint.type != Type::Diameter || !isOn(constraint.on[0], GeomAbs_Cylinder)) {
    return {};
  }
  const TopoDS_Face face = TopoDS::Face(constraint.on[0].shape());
  const Dimension dimension = dimensionOf(model, constraint);
  const bool isHole = (face.Orientation() == TopAbs_REVERSED) == BRepAdaptor_Surface(face).Cylinder().Direct();
  return isHole ? std::optional(Edit{dimension, face, -dimension.step() / 2}) : std::nullopt;
}

std::optional<Edit> planeEdit(const flexion::Model& model, const flexion::Constraint& constraint) {
  if (constraint.type != Type::Distance || !isOn(constraint.on[0], GeomAbs_Plane) ||
      !isOn(constraint.on[1], GeomAbs_Plane)) {
    return {};
  }
  const TopoDS_Face face = TopoDS::Face(constraint.on[1].shape());
  const gp_Pln plane = flexion::detail::outwardPlane(face),
               from = flexion::detail::outwardPlane(TopoDS::Face(constraint.on[0].shape()));
  const Dimension dimension = dimensionOf(model, constraint);
  return Edit{dimension, face,
              std::copysign(dimension.step(), gp_Vec(from.Location(), plane.Location()).Dot(plane.Axis().Direction()))};
}

TopoDS_Shape withOcct(const TopoDS_Shape& shape, const Edit& edit) {
  const BRepAdaptor_Surface surface(edit.face);
  TopoDS_Shape tool;
  if (surface.GetType() == GeomAbs_Plane) {
    tool = BRepPrimAPI_MakePrism(edit.face,
                                 gp_Vec(flexion::detail::outwardPlane(edit.face).Axis().Direction()) * edit.offset);
  } else {
    const gp_Cylinder hole = surface.Cylinder();
    const gp_Pnt bottom = hole.Location().Translated(gp_Vec(hole.Axis().Direction()) * surface.FirstVParameter());
    tool = BRepPrimAPI_MakeCylinder(gp_Ax2(bottom, hole.Axis().Direction()), hole.Radius() - edit.offset,
                                    surface.LastVParameter() - surface.FirstVParameter());
  }
  ShapeUpgrade_UnifySameDomain merger(edit.offset > 0 ? BRepAlgoAPI_Fuse(shape, tool).Shape() : cut(shape, tool));
  merger.Build();
  return merger.Shape();
}

// A failure is timed too, for the user waits for it.
template <typename Work> TopoDS_Shape timed(std::vector<double>& times, Work work) {
  const auto start = std::chrono::steady_clock::now();
  TopoDS_Shape shape;
  try {
    shape = work();
  } catch (const flexion::Refusal&) {
  } catch (const Standard_Failure&) {
  }
  times.push_back(std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  return shape;
}

// A model that has not been driven, and so has nothing set up.
flexion::Model fresh(const flexion::Model& model, const std::string& constraints) {
  flexion::Model copy(model.shape());
  if (!constraints.empty()) {
    copy.addConstraints(constraints);
  }
  return copy;
}

void drag(const flexion::Model& model, const std::string& constraints, const Dimension& dimension, Drags& drags) {
  const auto at = [&](int step) {
    return flexion::Settings{dimension.at(dimension.value + dimension.step() * step / DRAG_STEPS)};
  };
  const flexion::Model bare = fresh(model, ""), constrained = fresh(model, constraints);
  // Most refusals are quick, and would flatter the steps.
  if (timed(drags.bare, [&] { return bare.drive(at(DRAG_STEPS)).shape; }).IsNull()) {
    drags.bare.pop_back();
    ++drags.refused;
    return;
  }
  timed(drags.constrained, [&] { return constrained.drive(at(DRAG_STEPS)).shape; });
  std::vector<double> steps;
  for (int step = 1; step < DRAG_STEPS; ++step) {
    timed(steps, [&] { return bare.preview(at(step)).shape; });
  }
  drags.step.push_back(median(steps));
  drags.allSteps.insert(drags.allSteps.end(), steps.begin(), steps.end());
  timed(drags.checked, [&] { return bare.drive(at(DRAG_STEPS / 2)).shape; });
}

void measure(const flexion::Model& model, const std::string& constraints, const Edit& edit,
             const std::vector<Row*>& rows) {
  const flexion::Settings settings{edit.dimension.at(edit.dimension.value + edit.dimension.step())};
  std::array<std::vector<double>, 3> times;
  std::array<TopoDS_Shape, 3> shapes;
  // In turns, so that a drift in the machine's speed reaches all three.
  for (int turn = 0; turn < TURNS; ++turn) {
    const flexion::Model one = fresh(model, constraints), other = fresh(model, constraints);
    shapes[0] = timed(times[0], [&] { return one.drive(settings).shape; });
    shapes[1] = timed(times[1], [&] { return other.preview(settings).shape; });
    // A boolean alters what it is given.
    BRepBuilderAPI_Copy copy(model.shape());
    const Edit onCopy{edit.dimension, TopoDS::Face(copy.ModifiedShape(edit.face).Oriented(edit.face.Orientation())),
                      edit.offset};
    shapes[2] = timed(times[2], [&] { return withOcct(copy.Shape(), onCopy); });
  }
  int way = 0;
  for (Tally Row::*tally : {&Row::checked, &Row::preview, &Row::occt}) {
    const TopoDS_Shape& shape = shapes[way];
    const bool isValid =
        !shape.IsNull() && subshapes(shape, TopAbs_SOLID).size() == 1 && BRepCheck_Analyzer(shape).IsValid();
    for (Row* row : rows) {
      (row->*tally).times.push_back(median(times[way]));
      (row->*tally).valid += isValid;
    }
    ++way;
  }
}

void print(const std::string& name, const Row& row) {
  const double checked = median(row.checked.times), preview = median(row.preview.times), occt = median(row.occt.times);
  std::printf("| %s | %zu | %.1f | %d | %.1f | %d | %.1f | %d | %.2f | %.2f |\n", name.c_str(), row.occt.times.size(),
              checked, row.checked.valid, preview, row.preview.valid, occt, row.occt.valid, checked / occt,
              preview / occt);
  std::fflush(stdout);
}

void print(const std::string& name, const Drags& drags) {
  const std::vector<double>& steps = drags.allSteps;
  const double inFrame = std::count_if(steps.begin(), steps.end(), [](double step) { return step <= FRAME_MS; });
  std::printf("| %s | %zu | %d | %.1f | %.1f | %.1f | %.1f | %.3f | %.2f | %.0f%% | %.0f |\n", name.c_str(),
              drags.bare.size(), drags.refused, median(drags.bare), median(drags.constrained), median(drags.checked),
              median(drags.step), medianRatio(drags.step, drags.bare), medianRatio(drags.step, drags.constrained),
              100 * inFrame / steps.size(), steps.empty() ? 0 : *std::max_element(steps.begin(), steps.end()));
}

} // namespace

int main(int count, char** arguments) try {
  if (count != 2) {
    throw std::runtime_error("usage: edits FOLDER");
  }
  Row holes, planes, all;
  std::map<std::string, Drags> drags;
  for (const std::filesystem::path& path : filesIn(arguments[1], ".stp")) {
    const std::optional<flexion::Model> model = inferredPart(path);
    if (!model) {
      continue;
    }
    std::vector<flexion::Constraint> constraints = model->constraints();
    std::shuffle(constraints.begin(), constraints.end(), std::mt19937(1));
    const std::string text = flexion::Model(model->shape()).infer();
    for (const auto& [editOf, kind] : {std::pair(holeEdit, &holes), std::pair(planeEdit, &planes)}) {
      std::vector<std::string> done;
      for (const flexion::Constraint& constraint : constraints) {
        const std::optional<Edit> edit = done.size() < EDITS_OF_A_KIND ? editOf(*model, constraint) : std::nullopt;
        if (edit && edit->offset != 0 && std::find(done.begin(), done.end(), edit->dimension.name) == done.end()) {
          done.push_back(edit->dimension.name);
          measure(*model, text, *edit, {kind, &all});
        }
      }
    }
    if (subshapes(model->shape(), TopAbs_FACE).size() >= LEAST_DRAGGED_FACES) {
      std::vector<Dimension> dimensions = shuffledDimensions(*model, 1);
      dimensions.resize(std::min(dimensions.size(), DRAGGED_DIMENSIONS));
      for (const Dimension& dimension : dimensions) {
        drag(*model, text, dimension, drags[path.stem()]);
      }
    }
  }
  std::puts("\n| edits | count | checked, ms | valid | preview, ms | valid | OpenCASCADE, ms | valid | checked / it | "
            "preview / it |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
  print("holes", holes);
  print("planes", planes);
  print("all", all);
  std::puts("\n| dragged | dimensions | refused | first drive, ms | without `infer`, ms | later drive, ms | step, ms | "
            "step / first | step / without `infer` | steps within 16 ms | slowest step, ms "
            "|\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
  for (const auto& [name, own] : drags) {
    print(name, own);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
