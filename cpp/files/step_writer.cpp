// Writes a shape's geometry and assembly structure as STEP, and says which records stand for each node and face.
// Rust puts the names and colours in, which keeps them the same on every version of OpenCASCADE.
#include "../guard.h"
#include "streams.h"

#include <STEPCAFControl_ActorWrite.hxx>
#include <STEPControl_Controller.hxx>
#include <STEPControl_Writer.hxx>
#include <Standard_Version.hxx>
#include <StepData_Protocol.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_StepWriter.hxx>
#include <TopTools_MapOfShape.hxx>
#include <TransferBRep.hxx>
#include <TransferBRep_ShapeMapper.hxx>
#include <Transfer_FinderProcess.hxx>
#include <Transfer_SimpleBinderOfTransient.hxx>
#include <Transfer_TransientListBinder.hxx>
#include <XSControl_TransferWriter.hxx>
#include <XSControl_WorkSession.hxx>

#include <set>
#include <sstream>
#include <stdexcept>

namespace flexion::bridge {
namespace {

// Writes just the registered compounds as assemblies. XCAF's actor does that, but before 7.8 it has a toolkit of its
// own, which needs the viewer and some forty other libraries. Loading those would be most of a command's start.
#if OCC_VERSION_HEX >= 0x070800
class AssemblyActor : public STEPCAFControl_ActorWrite {
public:
  AssemblyActor() { SetStdMode(false); }
};
#else
class AssemblyActor : public STEPControl_ActorWrite {
public:
  void RegisterAssembly(const Shape& shape) { assemblies_.Add(shape); }
  bool IsAssembly(Shape& shape) const override {
    return shape.ShapeType() == TopAbs_COMPOUND && assemblies_.Contains(shape);
  }

private:
  TopTools_MapOfShape assemblies_;
};
#endif

// A controller of our own, so that the one that the process shares learns nothing of this shape.
class OwnController : public STEPControl_Controller {
public:
  explicit OwnController(const Handle(AssemblyActor)& actor) { myAdaptorWrite = actor; }
};

// The records that a writer has made of a shape.
class Records {
public:
  explicit Records(STEPControl_Writer& writer)
      : model_(writer.Model()), process_(writer.WS()->TransferWriter()->FinderProcess()) {}

  void append(const Shape& shape, std::uint32_t index, rust::Vec<Written>& list) const {
    const auto add = [&](const Handle(Standard_Transient)& entity) {
      if (const int label = entity.IsNull() ? 0 : model_->Number(entity); label > 0) {
        list.push_back({index, std::uint64_t(label)});
      }
    };
    Handle(Transfer_Binder) binder = process_->Find(TransferBRep::ShapeMapper(process_, shape));
    for (; !binder.IsNull(); binder = binder->NextResult()) {
      if (const auto one = Handle(Transfer_SimpleBinderOfTransient)::DownCast(binder)) {
        add(one->Result());
      } else if (const auto many = Handle(Transfer_TransientListBinder)::DownCast(binder)) {
        for (int place = 1; place <= many->NbTransients(); ++place) {
          add(many->Transient(place));
        }
      }
    }
  }

private:
  Handle(StepData_StepModel) model_;
  Handle(Transfer_FinderProcess) process_;
};

// The writer knows a product by its shape without a placement, and all else by where it is in its product.
void list_records(const ShapeTree& tree, rust::Slice<const bool> is_assembly, const Records& records,
                  WrittenStep& written) {
  std::vector<Shape> in_product;
  std::set<const TopoDS_TShape*> listed_bodies;
  for (std::uint32_t node = 0; node < tree.shapes.size(); ++node) {
    const Shape& held = tree.shapes[node];
    const std::uint32_t parent = tree.parents[node];
    const Shape placed = node == 0 ? held : held.Moved(in_product[parent].Location(), false);
    in_product.push_back(node != 0 && is_assembly[parent] ? held.Located(TopLoc_Location()) : placed);
    records.append(placed, node, written.nodes);
    if (!in_product[node].IsSame(placed)) {
      records.append(in_product[node], node, written.nodes);
    }
    const bool is_repeat = !listed_bodies.insert(held.TShape().get()).second && is_assembly[parent];
    if (held.ShapeType() == TopAbs_COMPOUND || is_repeat) {
      continue;
    }
    for (TopExp_Explorer face(in_product[node], TopAbs_FACE); face.More(); face.Next()) {
      records.append(face.Current(), tree.faces().first_index(face.Current()), written.faces);
    }
  }
}

} // namespace

WrittenStep write_step(const ShapeTree& tree, rust::Slice<const bool> is_assembly, rust::Str unit,
                       const Ticker& ticker) {
  Translating translating;
  OCC_CATCH_SIGNALS
  STEPControl_Writer writer;
  const Handle(AssemblyActor) actor = new AssemblyActor();
  writer.WS()->SetController(new OwnController(actor));
  translating.set("xstep.cascade.unit", "MM");
  translating.set("write.step.unit", std::string(unit).c_str());
  translating.set("write.step.schema", "AP214IS");
  translating.set("write.step.assembly", "On");
  translating.set("write.step.nonmanifold", "Off");
  translating.set("write.step.tessellated", "Off");
  translating.set("write.surfacecurve.mode", "On");
  translating.set("write.precision.mode", "Average");
  const Handle(StepData_StepModel) model = writer.Model(true);

  for (std::size_t node = 0; node < tree.shapes.size(); ++node) {
    if (is_assembly[node]) {
      actor->RegisterAssembly(node == 0 ? tree.shapes[0] : tree.shapes[node].Located(TopLoc_Location()));
    }
  }
  const Handle(Indicator) indicator = new Indicator(ticker);
  if (writer.Transfer(tree.shapes[0], STEPControl_AsIs, false, indicator->Start()) != IFSelect_RetDone) {
    throw std::runtime_error("OpenCASCADE could not translate the shape to STEP");
  }
  WrittenStep written;
  list_records(tree, is_assembly, Records(writer), written);
  StepData_StepWriter printer(model);
  printer.SendModel(Handle(StepData_Protocol)::DownCast(model->Protocol()));
  std::ostringstream text;
  printer.Print(text);
  written.text = rust::String::lossy(text.str());
  return written;
}

} // namespace flexion::bridge
