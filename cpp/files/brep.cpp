// OpenCASCADE's own format, as text or binary.
#include "streams.h"

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BinTools.hxx>

#include <sstream>

namespace flexion::bridge {

std::unique_ptr<Shape> read_brep(rust::Slice<const std::uint8_t> bytes, bool is_binary) {
  LentBytes lent(bytes.data(), bytes.size());
  std::istream stream(&lent);
  Shape shape;
  is_binary ? BinTools::Read(shape, stream) : BRepTools::Read(shape, stream, BRep_Builder());
  return share(shape);
}

std::unique_ptr<Shape> exact_copy(const Shape& shape) {
  std::stringstream bytes;
  BinTools::Write(shape, bytes, false, false, BinTools_FormatVersion_CURRENT);
  Shape copy;
  BinTools::Read(copy, bytes);
  return share(copy);
}

rust::String write_brep(const Shape& shape, const Ticker& ticker) {
  std::ostringstream text;
  // DRAW wants this line, and every version of OpenCASCADE reads the first version of the format.
  text << "DBRep_DrawableShape\n";
  const Handle(Indicator) indicator = new Indicator(ticker);
  BRepTools::Write(shape, text, false, false, TopTools_FormatVersion_VERSION_1, indicator->Start());
  text << '\n';
  return rust::String::lossy(text.str());
}

} // namespace flexion::bridge
