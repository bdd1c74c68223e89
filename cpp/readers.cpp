// STEP, IGES and BREP, in millimetres. Each reader reports success on some broken files, so each is checked.
#include "flexion/src/occt/bridge.rs.h"
#include "guard.h"

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <IGESControl_Reader.hxx>
#include <IGESData_GlobalSection.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <Message_ProgressIndicator.hxx>
#include <Message_ProgressScope.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPControl_Reader.hxx>
#include <StepAP242_ItemIdentifiedRepresentationUsage.hxx>
#include <StepData_StepModel.hxx>
#include <StepDimTol_Datum.hxx>
#include <StepRepr_RepresentationItem.hxx>
#include <StepRepr_ShapeAspectRelationship.hxx>
#include <StepShape_FaceSurface.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <algorithm>
#include <stdexcept>
#include <string_view>

namespace flexion::bridge {
namespace {

class Indicator : public Message_ProgressIndicator {
public:
  explicit Indicator(const Ticker& ticker) : ticker_(ticker) {}

protected:
  void Show(const Message_ProgressScope&, const bool) override {
    // Parsing the text, which reports nothing, took about the first half.
    is_cancelled_ = is_cancelled_ || !ticker_.proceed(0.5 + GetPosition() / 2);
  }
  bool UserBreak() override { return is_cancelled_; }

private:
  const Ticker& ticker_;
  bool is_cancelled_ = false;
};

// Lends text to a stream without copying it.
struct TextBuffer : std::streambuf {
  explicit TextBuffer(rust::Str text) {
    char* start = const_cast<char*>(text.data());
    setg(start, start, start + text.size());
  }
};

std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char byte) { return byte < ' ' || byte > '~'; }, '?');
  return text;
}

bool shapes_faces(const Standard_Transient& entity) {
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

// A fault in the syntax or in a geometric entity loses faces, or crashes the transfer. Faults in
// styles, notes and the like are common and harmless.
void refuse_damaged(const STEPControl_Reader& reader) {
  const Interface_CheckIterator checks = reader.WS()->ModelCheckList();
  for (checks.Start(); checks.More(); checks.Next()) {
    if (!checks.Value()->HasFailed()) {
      continue;
    }
    std::string place;
    if (checks.Number() > 0) {
      const Handle(Standard_Transient) entity = reader.Model()->Value(checks.Number());
      if (!shapes_faces(*entity)) {
        continue;
      }
      place = "#" + std::to_string(reader.StepModel()->IdentLabel(entity)) + ": ";
    }
    throw std::runtime_error("the STEP file is damaged: " + place + printable(checks.Value()->CFail(1)));
  }
}

void warn_of_lost_faces(const STEPControl_Reader& reader, Extras& extras) {
  const Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
  int lost = 0;
  for (int index = 1; index <= process->NbMapped(); ++index) {
    const bool is_face = process->Mapped(index)->IsKind(STANDARD_TYPE(StepShape_FaceSurface));
    lost += is_face && TransferBRep::ShapeResult(process->MapItem(index)).IsNull();
  }
  if (lost > 0) {
    extras.warnings.push_back("OpenCASCADE could not translate " + std::to_string(lost) + " of the file's faces");
  }
}

double step_unit(STEPControl_Reader& reader) {
  TColStd_SequenceOfAsciiString lengths, angles, solid_angles;
  reader.FileUnits(lengths, angles, solid_angles);
  for (TCollection_AsciiString name : lengths) {
    name.LowerCase();
    for (const auto& [start, millimetres] :
         {std::pair{"inch", 25.4}, {"met", 1000.0}, {"centi", 10.0}, {"foot", 304.8}}) {
      if (name.Search(start) == 1) {
        return millimetres;
      }
    }
  }
  return 1;
}

// XCAF leaves a datum without faces if its feature is a set of them, so the file's own links are followed:
// from the datum to its features, from those to their members, and from each to the items that it identifies.
DatumShapes datum_shapes(const STEPControl_Reader& reader) {
  const Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
  DatumShapes shapes;
  const auto follow = [&](const auto& self, const std::string& name, const Handle(Standard_Transient)& aspect,
                          int depth) -> void {
    for (Interface_EntityIterator user = process->Graph().Sharings(aspect); user.More(); user.Next()) {
      if (const auto usage = Handle(StepAP242_ItemIdentifiedRepresentationUsage)::DownCast(user.Value())) {
        for (int item = 1; !usage->IdentifiedItem().IsNull() && item <= usage->NbIdentifiedItem(); ++item) {
          if (const Handle(StepRepr_RepresentationItem) identified = usage->IdentifiedItemValue(item)) {
            shapes.emplace(name, TransferBRep::ShapeResult(process, identified));
          }
        }
      } else if (const auto link = Handle(StepRepr_ShapeAspectRelationship)::DownCast(user.Value());
                 link && depth < 2) {
        const Handle(Standard_Transient) next = depth == 0 ? link->RelatingShapeAspect() : link->RelatedShapeAspect();
        if (next && next != aspect && !next->IsKind(STANDARD_TYPE(StepDimTol_Datum))) {
          self(self, name, next, depth + 1);
        }
      }
    }
  };
  for (int number = 1; number <= reader.Model()->NbEntities(); ++number) {
    if (const auto datum = Handle(StepDimTol_Datum)::DownCast(reader.Model()->Value(number));
        datum && datum->Identification()) {
      follow(follow, datum->Identification()->ToCString(), datum, 0);
    }
  }
  return shapes;
}

bool has_pmi(std::string_view text) {
  return text.find("DIMENSIONAL_SIZE") != text.npos || text.find("DIMENSIONAL_LOCATION") != text.npos ||
         text.find("ANGULAR_LOCATION") != text.npos || text.find("_TOLERANCE(") != text.npos ||
         text.find("_TOLERANCE (") != text.npos;
}

} // namespace

std::unique_ptr<Shape> read_step(rust::Str text, bool with_pmi, const Ticker& ticker, Extras& extras) {
  const QuietReader quiet;
  OCC_CATCH_SIGNALS
  STEPCAFControl_Reader annotated;
  STEPControl_Reader& reader = annotated.ChangeReader();
  TextBuffer buffer(text);
  std::istream stream(&buffer);
  const std::string_view view(text.data(), text.size());
  if (view.find("ISO-10303-21") == view.npos) {
    throw std::runtime_error("this is not a STEP file: it lacks the ISO-10303-21 header");
  }
  if (reader.ReadStream("", stream) != IFSelect_RetDone) {
    const bool is_whole = view.rfind("END-ISO-10303-21") != view.npos;
    throw std::runtime_error(is_whole ? "the STEP file has a syntax error" : "the STEP file is cut short");
  }
  refuse_damaged(reader);
  extras.unit_in_millimetres = step_unit(reader);
  reader.SetSystemLengthUnit(1.0);

  const Handle(Indicator) indicator = new Indicator(ticker);
  Handle(TDocStd_Document) document;
  // The annotations refer to each other, and would outlive the document.
  const auto forget = [](Handle(TDocStd_Document)* held) {
    if (!held->IsNull()) {
      (*held)->Main().Root().ForgetAllAttributes();
    }
  };
  const std::unique_ptr<Handle(TDocStd_Document), decltype(forget)> forgetter(&document, forget);
  if (with_pmi && has_pmi(view)) {
    document = new TDocStd_Document("BinXCAF");
    XCAFDoc_DocumentTool::Set(document->Main(), false);
    XCAFDoc_DocumentTool::SetLengthUnit(document, 0.001);
    for (const auto set_mode : {&STEPCAFControl_Reader::SetColorMode, &STEPCAFControl_Reader::SetNameMode,
                                &STEPCAFControl_Reader::SetLayerMode, &STEPCAFControl_Reader::SetPropsMode,
                                &STEPCAFControl_Reader::SetMatMode, &STEPCAFControl_Reader::SetViewMode}) {
      (annotated.*set_mode)(false);
    }
    annotated.Transfer(document, indicator->Start());
  } else {
    reader.TransferRoots(indicator->Start());
  }
  if (reader.NbShapes() == 0) {
    throw std::runtime_error("the STEP file holds no shape");
  }
  auto shape = share(reader.OneShape());
  warn_of_lost_faces(reader, extras);
  if (!document.IsNull()) {
    extras.annotations = annotations_with(*document, *shape, datum_shapes(reader));
  }
  return shape;
}

std::unique_ptr<Shape> read_iges(rust::Str path, const Ticker& ticker, Extras& extras) {
  const QuietReader quiet;
  OCC_CATCH_SIGNALS
  IGESControl_Reader reader;
  if (reader.ReadFile(std::string(path).c_str()) != IFSelect_RetDone || reader.NbRootsForTransfer() == 0) {
    throw std::runtime_error("the IGES file is damaged, or holds no shape");
  }
  const Interface_CheckIterator checks = reader.WS()->ModelCheckList(false);
  if (!checks.IsEmpty(true)) {
    extras.warnings.push_back("the IGES file has damaged entities, so faces may be missing");
  }
  IGESData_GlobalSection& header = reader.IGESModel()->ChangeGlobalSection();
  header.SetCascadeUnit(1.0);
  extras.unit_in_millimetres = header.UnitValue();
  const Handle(Indicator) indicator = new Indicator(ticker);
  if (reader.TransferRoots(indicator->Start()) == 0) {
    throw std::runtime_error("the IGES file holds no shape");
  }
  return share(reader.OneShape());
}

std::unique_ptr<Shape> read_brep(rust::Str text) {
  QuietReader quiet;
  quiet.mute_standard_output();
  OCC_CATCH_SIGNALS
  TextBuffer buffer(text);
  std::istream stream(&buffer);
  // The reader never asks whether the stream has failed, and so can loop for ever.
  stream.exceptions(std::ios::failbit | std::ios::badbit);
  Shape shape;
  try {
    BRepTools::Read(shape, stream, BRep_Builder());
  } catch (const std::ios::failure&) {
    shape.Nullify();
  }
  if (shape.IsNull()) {
    throw std::runtime_error("the BREP text is cut short or damaged");
  }
  return share(shape);
}

} // namespace flexion::bridge
