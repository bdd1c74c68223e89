#include "files/shape_tree.h"
#include "flexion/src/occt/products/bridge.rs.h"

#include <Quantity_ColorRGBA.hxx>
#include <TCollection_AsciiString.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDataStd_Name.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

namespace flexion::bridge {
namespace {

using LabelsByShape = NCollection_DataMap<Shape, TDF_Label, TopTools_ShapeMapHasher>;

// Empty where XCAF made one up: a shape's type for a part, and a reference such as "=>[0:1:1:2]" for an instance.
rust::String name_at(const TDF_Label& label) {
  Handle(TDataStd_Name) attribute;
  if (label.IsNull() || !label.FindAttribute(TDataStd_Name::GetID(), attribute)) {
    return {};
  }
  const std::string name = TCollection_AsciiString(attribute->Get()).ToCString();
  for (const char* made_up : {"ASSEMBLY", "COMPOUND", "COMPSOLID", "SOLID", "SHELL", "FACE"}) {
    if (name == made_up) {
      return {};
    }
  }
  return name.rfind("=>[", 0) == 0 ? rust::String() : rust::String::lossy(name);
}

// An instance's own colour hides its part's.
rust::Vec<double> colour_at(const Document& document, std::initializer_list<TDF_Label> labels) {
  if (!XCAFDoc_DocumentTool::CheckColorTool(document.Main())) {
    return {};
  }
  const Handle(XCAFDoc_ColorTool) colours = XCAFDoc_DocumentTool::ColorTool(document.Main());
  Quantity_ColorRGBA colour;
  for (const TDF_Label& label : labels) {
    if (!label.IsNull() &&
        (colours->GetColor(label, XCAFDoc_ColorSurf, colour) || colours->GetColor(label, XCAFDoc_ColorGen, colour))) {
      double red = 0, green = 0, blue = 0;
      colour.GetRGB().Values(red, green, blue, Quantity_TOC_sRGB);
      return {red, green, blue, colour.Alpha()};
    }
  }
  return {};
}

} // namespace

rust::Vec<DocumentProduct> document_products(const Document& document, const Shape& shape) {
  // Asking for a tool would add one to a document that has none.
  if (!XCAFDoc_DocumentTool::CheckShapeTool(document.Main())) {
    return {};
  }
  TDF_LabelSequence labels;
  XCAFDoc_DocumentTool::ShapeTool(document.Main())->GetShapes(labels);
  LabelsByShape parts, instances;
  for (const TDF_Label& label : labels) {
    // A placed shape at the top of a document is a reference to the part, as a component is.
    TDF_LabelSequence placed;
    if (XCAFDoc_ShapeTool::IsReference(label)) {
      placed.Append(label);
    } else {
      parts.Bind(XCAFDoc_ShapeTool::GetShape(label).Located(TopLoc_Location()), label);
      XCAFDoc_ShapeTool::GetComponents(label, placed);
    }
    for (const TDF_Label& instance : placed) {
      instances.Bind(XCAFDoc_ShapeTool::GetShape(instance), instance);
    }
  }

  rust::Vec<DocumentProduct> products;
  const ShapeTree tree(shape);
  for (std::uint32_t node = 0; node < tree.shapes.size(); ++node) {
    TDF_Label part, instance;
    const Shape& own = tree.shapes[node];
    if ((instances.Find(own, instance) && XCAFDoc_ShapeTool::GetReferredShape(instance, part)) ||
        parts.Find(own.Located(TopLoc_Location()), part)) {
      products.push_back({node, name_at(part), name_at(instance), colour_at(document, {instance, part})});
    }
  }
  return products;
}

} // namespace flexion::bridge
