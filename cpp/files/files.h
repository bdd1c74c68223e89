// Reading and writing CAD files, in millimetres. src/occt/files/bridge.rs declares the records.
#pragma once

#include "../bridge.h"
#include "shape_tree.h"
#include "step_reader.h"

namespace flexion::bridge {

struct IgesFacts;
struct WrittenStep;

std::unique_ptr<Shape> read_iges(rust::Str path, const Ticker& ticker, IgesFacts& facts);
// The bytes must have passed the check in src/io/cad/brep: OpenCASCADE's readers trust what they are given.
std::unique_ptr<Shape> read_brep(rust::Slice<const std::uint8_t> bytes, bool is_binary);

// For the STEP and IGES writers, which alter what they are given. Unlike BRepBuilderAPI_Copy's, its instances of a
// part still share one shape.
std::unique_ptr<Shape> exact_copy(const Shape& shape);

// `is_assembly` says, for each node, whether its children are to be products of their own.
WrittenStep write_step(const ShapeTree& tree, rust::Slice<const bool> is_assembly, rust::Str unit,
                       const Ticker& ticker);
rust::String write_iges(const Shape& shape, rust::Str unit, const Ticker& ticker);
rust::String write_brep(const Shape& shape, const Ticker& ticker);

} // namespace flexion::bridge
