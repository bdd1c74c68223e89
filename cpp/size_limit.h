// A few compounds that each hold the next many times over make a small file with more pieces than could ever be
// walked. They are counted first, each compound once.
#pragma once

#include <TopoDS_Shape.hxx>

namespace flexion::bridge {

void refuse_too_large(const TopoDS_Shape& shape);

} // namespace flexion::bridge
