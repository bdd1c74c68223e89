// The parts and assemblies of a host's XCAF document. src/occt/products/bridge.rs declares the record.
#pragma once

#include "bridge.h"

namespace flexion::bridge {

struct DocumentProduct;

// One for each node of the shape's ShapeTree that the document lists, in any placement.
rust::Vec<DocumentProduct> document_products(const Document& document, const Shape& shape);

} // namespace flexion::bridge
