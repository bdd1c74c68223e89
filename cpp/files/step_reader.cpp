#include "../guard.h"
#include "streams.h"

#include <BRep_Builder.hxx>
#include <Interface_Check.hxx>
#include <STEPControl_Reader.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_FaceSurface.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <TransferBRep.hxx>
#include <Transfer_Binder.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <istream>
#include <stdexcept>

namespace flexion::bridge {
namespace {

bool is_geometric(const Standard_Transient& entity) {
  for (const char* kind :
       {"StepGeom_Point", "StepGeom_Direction", "StepGeom_Vector", "StepGeom_Placement", "StepGeom_Curve",
        "StepGeom_Surface", "StepShape_TopologicalRepresentationItem", "StepShape_SolidModel",
        "StepShape_ShellBasedSurfaceModel", "StepShape_AdvancedBrepShapeRepresentation"}) {
    if (entity.IsKind(kind)) {
      return true;
    }
  }
  return false;
}

} // namespace

StepReader::StepReader(rust::Str text) {
  const Translating translating;
  OCC_CATCH_SIGNALS
  reader_ = std::make_unique<STEPControl_Reader>();
  LentBytes bytes(text.data(), text.size());
  std::istream stream(&bytes);
  if (reader_->ReadStream("", stream) != IFSelect_RetDone) {
    throw std::runtime_error("the STEP file has a syntax error");
  }
}

StepReader::~StepReader() = default;

std::unique_ptr<StepReader> parse_step(rust::Str text) { return std::make_unique<StepReader>(text); }

rust::Vec<Fault> StepReader::faults() const {
  const Translating translating;
  OCC_CATCH_SIGNALS
  rust::Vec<Fault> faults;
  // The reader has made the checks already. Asking for their list would copy the whole graph of records first.
  reader_->WS()->ComputeCheck();
  const Handle(StepData_StepModel) model = reader_->StepModel();
  for (int number = 1; number <= model->NbEntities(); ++number) {
    for (const bool is_of_syntax : {true, false}) {
      const Handle(Interface_Check)& check = model->Check(number, is_of_syntax);
      for (int fail = 1; fail <= check->NbFails() && is_geometric(*model->Value(number)); ++fail) {
        faults.push_back(
            {std::uint64_t(model->IdentLabel(model->Value(number))), rust::String::lossy(check->CFail(fail))});
      }
    }
  }
  return faults;
}

void StepReader::transfer(const Ticker& ticker) {
  const Translating translating;
  OCC_CATCH_SIGNALS
  reader_->SetSystemLengthUnit(1.0);
  const Handle(Indicator) indicator = new Indicator(ticker);
  // One by one, since TransferRoots drops an assembly whose parts are all in other files.
  const int root_count = reader_->NbRootsForTransfer();
  Message_ProgressScope scope(indicator->Start(), nullptr, root_count);
  for (int root = 1; root <= root_count && scope.More(); ++root) {
    reader_->TransferOneRoot(root, scope.Next());
  }
  for (int root = 1; root <= reader_->NbShapes(); ++root) {
    roots_.push_back(reader_->Shape(root));
  }
  const Handle(StepData_StepModel) model = reader_->StepModel();
  const Handle(Transfer_TransientProcess) process = reader_->WS()->TransferReader()->TransientProcess();
  for (int index = 1; !process.IsNull() && index <= process->NbMapped(); ++index) {
    const Shape shape = TransferBRep::ShapeResult(process->MapItem(index));
    if (shape.IsNull()) {
      lost_face_count_ += process->Mapped(index)->IsKind(STANDARD_TYPE(StepShape_FaceSurface));
    } else {
      shapes_.emplace(model->IdentLabel(process->Mapped(index)), shape);
    }
  }
  reader_.reset();
}

std::unique_ptr<Shape> StepReader::shape() const {
  TopoDS_Compound whole;
  BRep_Builder().MakeCompound(whole);
  for (const Shape& root : roots_) {
    if (!root.IsNull() && (root.ShapeType() != TopAbs_COMPOUND || root.NbChildren() > 0)) {
      BRep_Builder().Add(whole, root);
    }
  }
  return whole.NbChildren() == 0 ? nullptr : share(whole.NbChildren() == 1 ? TopoDS_Iterator(whole).Value() : whole);
}

Shape StepReader::shape_for(std::uint64_t label) const {
  const auto found = shapes_.find(label);
  return found == shapes_.end() ? Shape() : found->second;
}

bool StepReader::is_empty_product(std::uint64_t label) const {
  const Shape product = shape_for(label);
  return !product.IsNull() && product.ShapeType() == TopAbs_COMPOUND && product.NbChildren() == 0;
}

void StepReader::fill_product(std::uint64_t label, const Shape& content) {
  Shape product = shape_for(label);
  product.Free(true);
  if (content.ShapeType() != TopAbs_COMPOUND) {
    return BRep_Builder().Add(product, content);
  }
  for (TopoDS_Iterator child(content); child.More(); child.Next()) {
    BRep_Builder().Add(product, child.Value());
  }
}

} // namespace flexion::bridge
