// Builds a slotted block, constrains it, pushes one wall of the slot out of the block, and prints what
// that did to the constraints. Exits with 1 if the edited model is not well-constrained, as it is not.
#include <flexion/pushpull.hpp>

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepPrimAPI_MakeBox.hxx>

#include <iostream>

int main() try {
  BRepPrimAPI_MakeBox block(15, 10, 10), cutter(gp_Pnt(5, -1, 5), 5, 12, 6);
  flexion::Model plain(block.Shape());
  plain.addDistance(block.BackFace(), block.FrontFace(), 15);
  plain.addDistance(block.LeftFace(), block.RightFace(), 10);
  plain.addDistance(block.BottomFace(), block.TopFace(), 10);
  plain.addPerpendicular(block.BottomFace(), block.FrontFace());
  plain.addPerpendicular(block.BottomFace(), block.LeftFace());
  plain.addPerpendicular(block.FrontFace(), block.LeftFace());

  // The constraints follow the faces through any OpenCASCADE operation.
  BRepAlgoAPI_Cut cut(block.Shape(), cutter.Shape());
  flexion::Model model = plain.update(cut).model;
  const auto after = [&](const TopoDS_Face& face) {
    return cut.Modified(face).IsEmpty() ? face : TopoDS::Face(cut.Modified(face).First());
  };
  const TopoDS_Face nearWall = after(cutter.BackFace()), farWall = after(cutter.FrontFace());
  model.addDistance(nearWall, farWall, 5);
  model.addDistance(farWall, after(block.FrontFace()), 5);
  model.addDistance(after(cutter.BottomFace()), after(block.BottomFace()), 5);
  std::cout << "Before the edit: " << model.analyze().summary() << "\n\n";

  const flexion::Edit edit = flexion::pushPull(model.shape(), farWall, -5);
  const flexion::Report report = model.update(edit.shape, edit.history).model.analyze();
  std::cout << report.text();
  return report.state() == flexion::State::WellConstrained ? 0 : 1;
} catch (const flexion::Error& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
