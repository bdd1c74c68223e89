// Triangles for the HTML report.
#include "flexion/src/occt/bridge.rs.h"
#include "tolerance.h"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>

namespace flexion::bridge {

Mesh mesh(const Shape& shape, double deflection) {
  // Meshing writes into the shape, and the host's must stay as it is.
  const Shape copy = BRepBuilderAPI_Copy(shape, true, false).Shape();
  const BRepMesh_IncrementalMesh mesher(copy, deflection, false, MESH_ANGLE);
  TopTools_IndexedMapOfShape faces;
  TopExp::MapShapes(copy, TopAbs_FACE, faces);
  Mesh result;
  for (int index = 1; index <= faces.Extent(); ++index) {
    TopLoc_Location location;
    const Handle(Poly_Triangulation) triangles = BRep_Tool::Triangulation(TopoDS::Face(faces(index)), location);
    const std::uint32_t first = std::uint32_t(result.points.size() / 3);
    for (int node = 1; !triangles.IsNull() && node <= triangles->NbNodes(); ++node) {
      const gp_Pnt point = triangles->Node(node).Transformed(location.Transformation());
      for (const double coordinate : {point.X(), point.Y(), point.Z()}) {
        result.points.push_back(float(coordinate));
      }
    }
    for (int triangle = 1; !triangles.IsNull() && triangle <= triangles->NbTriangles(); ++triangle) {
      for (const int corner : {1, 2, 3}) {
        result.corners.push_back(first + std::uint32_t(triangles->Triangle(triangle).Value(corner) - 1));
      }
    }
    result.face_ends.push_back(std::uint32_t(result.corners.size() / 3));
  }
  return result;
}

} // namespace flexion::bridge
