// Components that occur several times in one shape.
#include "support.hpp"

#include <BRepBuilderAPI_Copy.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRep_Tool.hxx>

namespace {

TopLoc_Location placement(double number) {
  gp_Trsf motion;
  motion.SetRotation(gp_Ax1({1, 2, 3}, {number, 1, 2}), number);
  motion.SetTranslationPart(gp_Vec(40 * number, 7, -number));
  return motion;
}

// `component` gives the shape for each place. Some of it is named again later, which must add nothing.
template <typename Component> TopoDS_Shape assembly(Component component) {
  const TopoDS_Shape first = component().Moved(placement(1)), second = component().Moved(placement(2));
  const TopoDS_Shape pair = compound({component().Moved(placement(3)), component().Moved(placement(4))});
  const TopoDS_Shape beside = box({20, 0, 0}, {22, 3, 4});
  return compound({first, beside.Moved(first.Location()), second, subshapes(second, TopAbs_FACE).at(2), second,
                   beside.Moved(second.Location()), pair.Moved(placement(5)),
                   component().Moved(placement(6)).Reversed(), component().Moved(placement(7))});
}

} // namespace

TEST_CASE("a component that occurs again reads as a copy of it would") {
  const TopoDS_Shape splines = BRepBuilderAPI_NurbsConvert(drilled(box({0, 0, 6}, {9, 8, 9}), {3, 5, 5}, 2)).Shape();
  const TopoDS_Shape part = compound({drilled(box({0, 0, 0}, {9, 8, 4}), {3, 5, -1}, 1), splines});
  const TopoDS_Shape shared = assembly([&] { return part; });
  Model repeated(shared), copied(assembly([&] { return BRepBuilderAPI_Copy(part).Shape(); }));

  const auto surfaces = repeated.analyze().solved(), expected = copied.analyze().solved();
  REQUIRE(surfaces.size() == subshapes(shared, TopAbs_FACE).size());
  REQUIRE(surfaces.size() == expected.size());
  for (std::size_t face = 0; face < surfaces.size(); ++face) {
    CHECK(surfaces[face].type == expected[face].type);
    CHECK(surfaces[face].axis.Location().Distance(expected[face].axis.Location()) < 1e-9);
    CHECK(surfaces[face].axis.IsParallel(expected[face].axis, 1e-7));
    CHECK((surfaces[face].type != "plane" || surfaces[face].axis.Angle(expected[face].axis) < 1e-7));
  }

  const std::vector<TopoDS_Shape> corners = subshapes(shared, TopAbs_VERTEX);
  for (const TopoDS_Shape& corner : {corners[corners.size() / 2], corners[corners.size() - 5]}) {
    const gp_Pnt from = BRep_Tool::Pnt(TopoDS::Vertex(corners[0])), to = BRep_Tool::Pnt(TopoDS::Vertex(corner));
    repeated.addDistance(corners[0], corner, from.Distance(to));
  }
  CHECK(repeated.analyze().violated().empty());

  repeated.addRelations();
  copied.addRelations();
  CHECK(repeated.analyze().degreeOfFlexion() == copied.analyze().degreeOfFlexion() - 2);
}
