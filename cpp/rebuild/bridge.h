// What Rust may call of the rebuild. src/occt/rebuild/bridge.rs declares the records.
#pragma once

#include "../bridge.h"

#include <BRepTools_History.hxx>

namespace flexion::bridge {

using HistoryHandle = Handle(BRepTools_History);

struct KnownSurface;
struct Onlooker;
struct Outcome;
struct SurfaceEdit;

Outcome rebuild_shape(const Shape& shape, rust::Slice<const KnownSurface> surfaces,
                      rust::Slice<const SurfaceEdit> edits, bool is_preview, const Onlooker& onlooker);

} // namespace flexion::bridge
