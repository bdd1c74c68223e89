// What Rust may call of the rebuild. src/occt/rebuild/bridge.rs declares the records.
#pragma once

#include "../bridge.h"
#include "index.h"

#include <BRepTools_History.hxx>

namespace flexion::bridge {

using HistoryHandle = Handle(BRepTools_History);

using ShapeIndex = rebuild::Index;

struct KnownSurface;
struct Onlooker;
struct Outcome;
struct SolidPose;
struct SurfaceEdit;

std::unique_ptr<ShapeIndex> index_shape(const Shape& shape);
Outcome rebuild_shape(const ShapeIndex& index, rust::Slice<const KnownSurface> surfaces,
                      rust::Slice<const SurfaceEdit> edits, rust::Slice<const SolidPose> poses, bool is_preview,
                      const Onlooker& onlooker);

} // namespace flexion::bridge
