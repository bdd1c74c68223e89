// IGES files. The reader reports success on some broken files, so its result is checked.
#include "../guard.h"
#include "streams.h"

#include <IGESControl_Controller.hxx>
#include <IGESControl_Reader.hxx>
#include <IGESControl_Writer.hxx>
#include <IGESData_GlobalSection.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_CheckIterator.hxx>
#include <TCollection_HAsciiString.hxx>
#include <XSControl_WorkSession.hxx>

#include <sstream>
#include <stdexcept>

namespace flexion::bridge {

std::unique_ptr<Shape> read_iges(rust::Str path, const Ticker& ticker, IgesFacts& facts) {
  const Translating translating;
  OCC_CATCH_SIGNALS
  IGESControl_Reader reader;
  if (reader.ReadFile(std::string(path).c_str()) != IFSelect_RetDone || reader.NbRootsForTransfer() == 0) {
    throw std::runtime_error("the IGES file is damaged, or holds no shape");
  }
  facts.has_damage = !reader.WS()->ModelCheckList(false).IsEmpty(true);
  IGESData_GlobalSection& header = reader.IGESModel()->ChangeGlobalSection();
  header.SetCascadeUnit(1.0);
  facts.unit_in_millimetres = header.UnitValue();
  const Handle(Indicator) indicator = new Indicator(ticker);
  if (reader.TransferRoots(indicator->Start()) == 0) {
    throw std::runtime_error("the IGES file holds no shape");
  }
  return share(reader.OneShape());
}

rust::String write_iges(const Shape& shape, rust::Str unit, const Ticker& ticker) {
  Translating translating;
  OCC_CATCH_SIGNALS
  IGESControl_Controller::Init();
  translating.set("xstep.cascade.unit", "MM");
  translating.set("write.precision.mode", "Average");
  // Cylinders, cones, spheres and tori are written as what they are.
  translating.set("write.convertsurface.mode", "On");
  constexpr int AS_SOLIDS = 1;
  IGESControl_Writer writer(std::string(unit).c_str(), AS_SOLIDS);
  const Handle(Indicator) indicator = new Indicator(ticker);
  if (!writer.AddShape(shape, indicator->Start())) {
    throw std::runtime_error("OpenCASCADE could not translate the shape to IGES");
  }
  // Without the time of day and the user's name, the same shape gives the same bytes.
  IGESData_GlobalSection& header = writer.Model()->ChangeGlobalSection();
  header.SetDate(new TCollection_HAsciiString("19700101.000000"));
  header.SetLastChangeDate(header.Date());
  header.SetAuthorName(new TCollection_HAsciiString(""));
  std::ostringstream text;
  if (!writer.Write(text)) {
    throw std::runtime_error("OpenCASCADE could not write the shape as IGES");
  }
  return rust::String::lossy(text.str());
}

} // namespace flexion::bridge
