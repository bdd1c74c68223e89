// Shapes cross the C ABI as pointers, or as BREP text where the host has another OpenCASCADE.
#pragma once

#include "convert.hpp"

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <Standard_Version.hxx>

#include <sstream>

namespace flexion::detail {

constexpr std::uint32_t HOST_OCCT = OCC_VERSION_HEX;

// Whether the major and minor numbers agree.
inline bool sharesOcct() { return flexion_occt_version() >> 8 == HOST_OCCT >> 8; }

inline Owned<flexion_model> modelOf(const TopoDS_Shape& shape, const TDocStd_Document* document, bool isViaText) {
  if (!isViaText || shape.IsNull()) {
    return make<flexion_model>(flexion_model_from_shape, &shape, document, HOST_OCCT);
  }
  std::ostringstream text;
  BRepTools::Write(shape, text, false, false, TopTools_FormatVersion_VERSION_1);
  return make<flexion_model>(flexion_model_from_brep, text.str().c_str());
}

// Null if the model has none.
inline TopoDS_Shape shapeOf(const flexion_model* model, bool isViaText) {
  TopoDS_Shape shape;
  if (isViaText) {
    std::istringstream text(ask(flexion_model_get, model, "brep").text());
    BRepTools::Read(shape, text, BRep_Builder());
    return shape;
  }
  const void* borrowed = nullptr;
  call(flexion_model_shape, model, HOST_OCCT, &borrowed);
  return borrowed ? *static_cast<const TopoDS_Shape*>(borrowed) : shape;
}

} // namespace flexion::detail
