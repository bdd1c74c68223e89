// Copies a host's XCAF document's dimensions and tolerances out, with the faces and edges that they name.
#include "flexion/src/occt/bridge.rs.h"
#include "subshapes.h"

#include <TCollection_HAsciiString.hxx>
#include <TDF_LabelSequence.hxx>
#include <XCAFDimTolObjects_DatumObject.hxx>
#include <XCAFDimTolObjects_DimensionObject.hxx>
#include <XCAFDimTolObjects_GeomToleranceObject.hxx>
#include <XCAFDoc_Datum.hxx>
#include <XCAFDoc_DimTolTool.hxx>
#include <XCAFDoc_Dimension.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_GeomTolerance.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <map>
#include <set>
#include <utility>

namespace flexion::bridge {
namespace {

using Described = std::pair<Meaning, const char*>;

Described describe(XCAFDimTolObjects_DimensionType type) {
  if (type >= XCAFDimTolObjects_DimensionType_Location_LinearDistance &&
      type <= XCAFDimTolObjects_DimensionType_Location_LinearDistance_FromInnerToInner) {
    return {Meaning::Distance, "distance"};
  }
  switch (type) {
  case XCAFDimTolObjects_DimensionType_Location_Oriented:
    return {Meaning::Distance, "distance"};
  case XCAFDimTolObjects_DimensionType_Location_Angular:
  case XCAFDimTolObjects_DimensionType_Size_Angular:
    return {Meaning::Angle, "angle"};
  case XCAFDimTolObjects_DimensionType_Size_Diameter:
  case XCAFDimTolObjects_DimensionType_Size_SphericalDiameter:
  case XCAFDimTolObjects_DimensionType_Size_ToroidalMinorDiameter:
  case XCAFDimTolObjects_DimensionType_Size_ToroidalMajorDiameter:
    return {Meaning::Diameter, "diameter"};
  case XCAFDimTolObjects_DimensionType_Size_Radius:
  case XCAFDimTolObjects_DimensionType_Size_SphericalRadius:
  case XCAFDimTolObjects_DimensionType_Size_ToroidalMinorRadius:
  case XCAFDimTolObjects_DimensionType_Size_ToroidalMajorRadius:
    return {Meaning::Radius, "radius"};
  case XCAFDimTolObjects_DimensionType_Size_Thickness:
    return {Meaning::Size, "thickness"};
  case XCAFDimTolObjects_DimensionType_Size_CurveLength:
    return {Meaning::Size, "length"};
  case XCAFDimTolObjects_DimensionType_Location_None:
    return {Meaning::Size, "dimension"};
  case XCAFDimTolObjects_DimensionType_CommonLabel:
  case XCAFDimTolObjects_DimensionType_DimensionPresentation:
    return {Meaning::Presentation, "label"};
  default:
    return {Meaning::Other, "dimension along a curve"};
  }
}

Described describe(XCAFDimTolObjects_GeomToleranceType type) {
  switch (type) {
  case XCAFDimTolObjects_GeomToleranceType_Position:
    return {Meaning::Location, "position"};
  case XCAFDimTolObjects_GeomToleranceType_ProfileOfLine:
  case XCAFDimTolObjects_GeomToleranceType_ProfileOfSurface:
    return {Meaning::Profile, "profile"};
  case XCAFDimTolObjects_GeomToleranceType_Symmetry:
    return {Meaning::Location, "symmetry"};
  case XCAFDimTolObjects_GeomToleranceType_Angularity:
    return {Meaning::Orientation, "angularity"};
  case XCAFDimTolObjects_GeomToleranceType_Parallelism:
    return {Meaning::Orientation, "parallelism"};
  case XCAFDimTolObjects_GeomToleranceType_Perpendicularity:
    return {Meaning::Orientation, "perpendicularity"};
  case XCAFDimTolObjects_GeomToleranceType_Coaxiality:
  case XCAFDimTolObjects_GeomToleranceType_Concentricity:
    return {Meaning::Coaxiality, "coaxiality"};
  case XCAFDimTolObjects_GeomToleranceType_CircularRunout:
  case XCAFDimTolObjects_GeomToleranceType_TotalRunout:
    return {Meaning::Coaxiality, "run-out"};
  case XCAFDimTolObjects_GeomToleranceType_Flatness:
    return {Meaning::Form, "flatness"};
  case XCAFDimTolObjects_GeomToleranceType_Straightness:
    return {Meaning::Form, "straightness"};
  case XCAFDimTolObjects_GeomToleranceType_CircularityOrRoundness:
    return {Meaning::Form, "roundness"};
  case XCAFDimTolObjects_GeomToleranceType_Cylindricity:
    return {Meaning::Form, "cylindricity"};
  default:
    return {Meaning::Other, "tolerance"};
  }
}

class Collector {
public:
  rust::Vec<Annotation> result;

  Collector(const Document& document, const Shape& shape)
      : tool_(XCAFDoc_DocumentTool::DimTolTool(document.Main())), faces_(shape, TopAbs_FACE),
        edges_(shape, TopAbs_EDGE) {
    collect_datums();
    TDF_LabelSequence dimensions, tolerances;
    tool_->GetDimensionLabels(dimensions);
    tool_->GetGeomToleranceLabels(tolerances);
    for (const TDF_Label& label : dimensions) {
      if (Handle(XCAFDoc_Dimension) dimension; label.FindAttribute(XCAFDoc_Dimension::GetID(), dimension)) {
        add_dimension(label, *dimension->GetObject());
      }
    }
    for (const TDF_Label& label : tolerances) {
      if (Handle(XCAFDoc_GeomTolerance) tolerance; label.FindAttribute(XCAFDoc_GeomTolerance::GetID(), tolerance)) {
        add_tolerance(label, *tolerance->GetObject());
      }
    }
  }

private:
  Handle(XCAFDoc_DimTolTool) tool_;
  SubshapeIndex faces_, edges_;
  std::map<std::string, Target> datums_;

  static Handle(XCAFDimTolObjects_DatumObject) datum_at(const TDF_Label& label) {
    Handle(XCAFDoc_Datum) datum;
    return label.FindAttribute(XCAFDoc_Datum::GetID(), datum) ? datum->GetObject() : nullptr;
  }

  static std::string letter(const XCAFDimTolObjects_DatumObject& datum) {
    return datum.GetName().IsNull() ? "" : datum.GetName()->ToCString();
  }

  // A datum has a label for each tolerance that uses it, and not all of them name its faces.
  void collect_datums() {
    TDF_LabelSequence labels;
    tool_->GetDatumLabels(labels);
    for (const TDF_Label& label : labels) {
      if (const Handle(XCAFDimTolObjects_DatumObject) datum = datum_at(label)) {
        Target& target = datums_[letter(*datum)];
        target.name = rust::String::lossy(letter(*datum));
        TDF_LabelSequence first, second;
        tool_->GetRefShapeLabel(label, first, second);
        extend(target, first);
        if (datum->IsDatumTarget() && datum->HasDatumTargetParams()) {
          const gp_Pnt point = datum->GetDatumTargetAxis().Location();
          target.points.push_back({point.X(), point.Y(), point.Z()});
        }
      }
    }
  }

  void extend(Target& target, const TDF_LabelSequence& labels) const {
    for (const TDF_Label& label : labels) {
      const Shape shape = XCAFDoc_ShapeTool::GetShape(label);
      faces_.append_those_in(shape, target.faces);
      edges_.append_those_in(shape, target.edges);
    }
  }

  Annotation start(const TDF_Label& label, Described described) const {
    Annotation annotation{};
    annotation.meaning = described.first;
    annotation.title = described.second;
    TDF_LabelSequence first, second;
    tool_->GetRefShapeLabel(label, first, second);
    extend(annotation.first, first);
    extend(annotation.second, second);
    return annotation;
  }

  void add_dimension(const TDF_Label& label, const XCAFDimTolObjects_DimensionObject& dimension) {
    Annotation annotation = start(label, describe(dimension.GetType()));
    if (dimension.IsDimWithRange()) {
      annotation.values = {dimension.GetLowerBound(), dimension.GetUpperBound()};
    } else if (!dimension.GetValues().IsNull()) {
      annotation.values = {dimension.GetValue()};
    }
    if (dimension.IsDimWithPlusMinusTolerance()) {
      annotation.deviations = {dimension.GetLowerTolValue(), dimension.GetUpperTolValue()};
    }
    annotation.is_toleranced =
        dimension.IsDimWithRange() || dimension.IsDimWithPlusMinusTolerance() || dimension.IsDimWithClassOfTolerance();
    for (int note = 0; note < dimension.NbDescriptions(); ++note) {
      const Handle(TCollection_HAsciiString) text = dimension.GetDescription(note);
      annotation.is_reference = annotation.is_reference || (!text.IsNull() && text->String() == "auxiliary");
    }
    if (gp_Dir along;
        dimension.GetType() == XCAFDimTolObjects_DimensionType_Location_Oriented && dimension.GetDirection(along)) {
      annotation.direction = {along.X(), along.Y(), along.Z()};
    }
    result.push_back(std::move(annotation));
  }

  void add_tolerance(const TDF_Label& label, const XCAFDimTolObjects_GeomToleranceObject& tolerance) {
    Annotation annotation = start(label, describe(tolerance.GetType()));
    TDF_LabelSequence datums;
    tool_->GetDatumOfTolerLabels(label, datums);
    std::set<std::pair<int, std::string>> by_precedence;
    for (const TDF_Label& datum_label : datums) {
      if (const Handle(XCAFDimTolObjects_DatumObject) datum = datum_at(datum_label)) {
        by_precedence.emplace(datum->GetPosition(), letter(*datum));
      }
    }
    for (const auto& entry : by_precedence) {
      annotation.datums.push_back(datums_[entry.second]);
    }
    result.push_back(std::move(annotation));
  }
};

} // namespace

rust::Vec<Annotation> annotations(const Document& document, const Shape& shape) {
  // Asking for the tool would add one to a document that has none.
  if (!XCAFDoc_DocumentTool::CheckDimTolTool(document.Main())) {
    return {};
  }
  return std::move(Collector(document, shape).result);
}

} // namespace flexion::bridge
