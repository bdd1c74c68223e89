// What Rust may call. src/occt/bridge.rs declares the records.
#pragma once

#include "rust/cxx.h"

#include <Standard_ErrorHandler.hxx>
#include <Standard_Failure.hxx>
#include <TDocStd_Document.hxx>
#include <TopoDS_Shape.hxx>

#include <cstdint>
#include <exception>
#include <memory>
#include <string>

namespace rust::behavior {

// cxx's own handler lets a Standard_Failure through, which aborts the process.
template <typename Try, typename Fail> static void trycatch(Try&& call, Fail&& fail) noexcept try {
  OCC_CATCH_SIGNALS
  call();
} catch (const Standard_Failure& failure) {
  fail(std::string("OpenCASCADE failed on damaged geometry: ") + failure.GetMessageString());
} catch (const std::exception& error) {
  fail(error.what());
} catch (...) {
  fail("OpenCASCADE failed for an unknown reason");
}

} // namespace rust::behavior

namespace flexion::bridge {

using Shape = TopoDS_Shape;
using Document = TDocStd_Document;

struct Annotation;
struct Mesh;
struct Topology;

std::uint32_t occt_version();
void catch_crashes();
std::unique_ptr<Shape> share(const Shape& shape);
Topology topology(const Shape& shape);
rust::Vec<Annotation> annotations(const Document& document, const Shape& shape);
Mesh mesh(const Shape& shape, double deflection);

} // namespace flexion::bridge
