"""What the tutorial leaves out. Run by test_freecad.py inside FreeCAD's GUI."""

import FreeCAD
import FreeCADGui
import Part
from freecad_desk import (
    AMBER,
    GREEN,
    RED,
    click,
    colour_at,
    drag_the_slider,
    editor,
    enter,
    is_enabled,
    labels,
    look_at_all,
    middle_of,
    on_solid,
    pick,
    press,
    row,
    run_and_answer,
    selected_names,
    sit_down,
    status_at,
    until,
    verdict,
    xdotool,
)
from freecad_support import FIRST_FORMAT, ROOT, edit, face_at, import_part, new_document, open_document, reopened

from flexion_workbench import Constraints, Parametric
from flexion_workbench.colours import part_colour
from flexion_workbench.panel import find_panel, show_panel
from flexion_workbench.qt import QtCore, QtGui, QtWidgets


def walk_through():
    sit_down()
    scenes = [pitch_two_holes, colour_a_body, edit_through_a_link, keep_the_faces_colours, open_a_long_list]
    for scene in (*scenes, load_a_files_dimensions, open_a_first_document):
        scene()
        for name in FreeCAD.listDocuments():
            FreeCAD.closeDocument(name)
        until(lambda: verdict() == "Select a part.")


def pitch_two_holes():
    document = FreeCAD.newDocument()
    plate = document.addObject("Part::Feature", "Plate")
    holes = [Part.makeCylinder(2, 5, FreeCAD.Vector(x, 10, 0)) for x in (10, 40)]
    plate.Shape = Part.makeBox(50, 20, 5).cut(holes)
    points = {"left": (0, 5, 2), "right": (50, 5, 2), "front": (5, 0, 2), "back": (5, 20, 2), "top": (1, 1, 5)}
    points.update(bottom=(1, 1, 0), first=(8, 10, 2), second=(38, 10, 2))
    faces = {name: face_at(plate.Shape, point) for name, point in points.items()}
    lines = "Per({left}, {front}); Per({left}, {top}); Per({front}, {top}); Dis({left}, {right}); Dis({front}, {back})"
    lines += "; Dis({top}, {bottom}); Dis({left}, {first}); Dis({front}, {first}); Dis({front}, {second})"
    Constraints(plate).add_text(lines.format(**faces).replace("; ", "\n"))
    panel = show_panel(plate)
    assert AMBER in panel.verdict.styleSheet() and not document.Constraints.Complete

    pick(plate, faces["first"], faces["second"])
    FreeCADGui.runCommand("Flexion_Distance")
    assert "complete" in panel.verdict.text() and GREEN in panel.verdict.styleSheet()
    assert panel.notice.text().startswith("Added") and row("Harmless overlaps").childCount() == 1
    assert (document.Constraints.Complete, document.Constraints.Verdict) == (True, "over-constrained")

    Constraints(plate).add_text("Diameter({first}) = 600".format(**faces))
    assert RED in show_panel(plate).verdict.styleSheet() and "does not meet" in panel.verdict.text()


def colour_a_body():
    document, panel = new_document(), find_panel()
    body = document.addObject("PartDesign::Body", "Body")
    body.Label = "<b>Body</b>"
    block = body.newObject("PartDesign::AdditiveBox", "Block")
    block.Length, block.Width = 20, 15
    document.recompute()
    look_at_all()
    FreeCADGui.runCommand("Flexion_Infer")
    assert panel.target == body and panel.verdict.textFormat() == QtCore.Qt.PlainText
    end, colours = face_at(block.Shape, (20, 5, 5)), block.ViewObject.DiffuseColor
    dimensions = [own for own in Constraints(body).model().constraints if own.value]
    holder = next(own for own in dimensions if end.replace("Face", "F") in own.on)
    panel.tree.setCurrentItem(row(f"{holder.id}."))
    assert end in selected_names()
    panel.buttons["Delete"].click()
    until(lambda: status_at((20, 12, 7)) == "incomplete")
    pick(block, end)
    until(lambda: status_at((20, 12, 7)) is None)
    pick(block)

    panel.colouring.setCurrentText("By rigid part")
    until(lambda: abs(colour_at((20, 12, 7)).hue() - QtGui.QColor(*part_colour(1)).hue()) < 8)
    panel.colouring.setCurrentText("By status")
    panel.close()
    until(lambda: status_at((20, 12, 7)) == "dimensioned")
    assert not labels() and block.ViewObject.DiffuseColor == colours
    show_panel(body)


def edit_through_a_link():
    """The link is turned, and stands in a group that has been moved."""
    document, panel = new_document(), find_panel()
    box, link = document.addObject("Part::Box", "Box"), document.addObject("App::Link", "Link")
    box.Length, box.Width, box.Height, box.Visibility = 40, 20, 10, False
    link.LinkedObject, link.Placement = box, FreeCAD.Placement(FreeCAD.Vector(100, 0, 0), FreeCAD.Rotation(90, 0, 0))
    group = document.addObject("App::Part", "Group")
    group.addObject(link)
    group.Placement.Base = FreeCAD.Vector(0, 0, 50)
    document.recompute()
    look_at_all()
    top, side = (85, 33, 60), (100, 33, 55)

    click(on_solid(top))
    click(on_solid(side), holding="ctrl")
    assert is_enabled("Perpendicular") and not is_enabled("Parallel")
    press("Perpendicular")
    assert Constraints(link).object.Target == box and len(Constraints(link).model().constraints) == 1
    panel.tree.setCurrentItem(row("C1."))
    (picked,) = FreeCADGui.Selection.getSelectionEx("", 0)
    assert picked.Object == group and set(picked.SubElementNames) == {"Link.Face3", "Link.Face6"}
    document.undo()

    # The box is not parametric until a value is to be typed.
    pick(box)
    click(on_solid(top))
    press("Set dimension")
    solid = document.Parametric
    assert link.LinkedObject == solid and not solid.Visibility

    def beyond_the_box():
        return [colour_at(point) for point in ((81, 8, 63), (99, 32, 47))]

    background = beyond_the_box()
    drag_the_slider(90)
    until(lambda: beyond_the_box() != background)
    xdotool("mouseup", 1)
    xdotool("key", "Escape")
    until(lambda: beyond_the_box() == background)
    assert not editor().isVisible() and float(solid.height) == 10

    click(middle_of(labels()["height = 10 mm"]), 2)
    enter("tall")
    assert "is not a length" in editor().fault.text()
    enter("1/2 in")
    until(lambda: "height = 12.7 mm" in labels())
    assert round(Part.getShape(link).BoundBox.ZLength, 9) == 12.7

    pick(solid, "")
    run_and_answer("Std_Delete", lambda question: question.button(QtWidgets.QMessageBox.Yes).click())
    assert link.LinkedObject == box and not box.Visibility
    until(lambda: panel.target == box)


def keep_the_faces_colours():
    document = new_document()
    base = document.addObject("Part::Feature", "Plate")
    base.Shape = Part.makeBox(50, 20, 8).cut(Part.makeCylinder(3, 5, FreeCAD.Vector(14, 7, 3)))
    is_round = [isinstance(face.Surface, Part.Cylinder) for face in base.Shape.Faces]
    base.ViewObject.DiffuseColor = [(1.0, 0.0, 0.0) if own else (0.0, 0.0, 1.0) for own in is_round]
    solid = Parametric.make(base).object
    for depth, count in ((4, 8), (12, 7), (5, 8)):
        with edit(document):
            solid.hole_depth = depth
        red = [face for face, colour in zip(solid.Shape.Faces, solid.ViewObject.DiffuseColor) if colour[0] == 1]
        assert len(solid.Shape.Faces) == count and [face.Surface.Radius for face in red] == [3]

    solid = reopened(document).Parametric
    assert solid.ViewObject.claimChildren() == [solid.Base] and len(set(solid.ViewObject.DiffuseColor)) == 2
    look_at_all()
    solid.ViewObject.doubleClicked()
    until(lambda: "length = 50 mm" in labels())


def load_a_files_dimensions():
    path = ROOT / "tests/faults/pmi/control.stp"
    part = import_part(new_document(), path)

    def choose_the_file(dialog):
        dialog.findChild(QtWidgets.QLineEdit).setText(str(path))
        dialog.accept()

    run_and_answer("Flexion_LoadPmi", choose_the_file)
    assert find_panel().notice.text().startswith("Loaded") and row("PMI1.")

    # A drawing's dimension drives the solid.
    stated = Constraints(part).model().constraints[0]
    find_panel().edit_constraint(stated.id)
    enter(f"{stated.value + 1}")
    solid = part.Document.Parametric
    assert Parametric(solid).model().constraints[0].value == stated.value + 1
    assert solid.Shape.Volume != part.Shape.Volume


def open_a_long_list():
    document = new_document()
    plate = document.addObject("Part::Feature", "Plate")
    holes = [Part.makeCylinder(1 + k / 100, 5, FreeCAD.Vector(5 + 6 * k, 5 + k * k % 31, 0)) for k in range(80)]
    plate.Shape = Part.makeBox(490, 40, 5).cut(holes)
    Constraints(plate).infer()
    stated = Constraints(plate).model().constraints
    panel = show_panel(plate)
    assert len(stated) > 200 and row("Constraints").childCount() == 0
    row("Constraints").setExpanded(True)
    for _ in range(2):
        assert row("Constraints").isExpanded() and row("Constraints").childCount() == len(stated)
        assert row("Constraints").child(len(stated) - 1).text(0) == str(stated[-1])
        panel.refresh()


def open_a_first_document():
    document = open_document(FIRST_FORMAT)
    view = document.Constraints.ViewObject
    view.show()
    assert view.isVisible()
    view.doubleClicked()
    assert find_panel().target == document.Slot and "well-constrained" in verdict()
    assert row("Constraints").childCount() == 10 and not find_panel().assuming.isChecked()
