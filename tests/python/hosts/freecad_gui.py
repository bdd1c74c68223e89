"""Run by test_freecad.py inside FreeCAD's GUI. It follows the tutorial, and takes its screenshots."""

import time

import FreeCAD
import FreeCADGui
import Part
from freecad_support import (
    FIRST_FORMAT,
    FOLDER,
    ON_SLOT,
    face_at,
    make_slot,
    open_document,
    slot_constraints,
    widen_the_slot,
)

from flexion_workbench import Constraints
from flexion_workbench.colours import part_colour
from flexion_workbench.panel import find_panel, show_panel
from flexion_workbench.qt import QtCore, QtGui, QtWidgets

GREEN, AMBER, RED = "#009e73", "#e69f00", "#d55e00"


def settle(seconds=0.6):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        QtWidgets.QApplication.processEvents(QtCore.QEventLoop.AllEvents, 20)
        time.sleep(0.01)


def screenshot(name):
    settle()
    picture = QtWidgets.QApplication.primaryScreen().grabWindow(0)
    picture.save(str(FOLDER / f"freecad-{name}.png"))


def hue_at(point):
    """Of what the 3D view shows there; -1 for grey."""
    settle()
    view = FreeCADGui.ActiveDocument.ActiveView
    (x, y), height = view.getPointOnScreen(FreeCAD.Vector(*point)), view.getSize()[1]
    window = FreeCADGui.getMainWindow().findChild(QtWidgets.QMdiArea).activeSubWindow()
    place = window.widget().mapToGlobal(QtCore.QPoint(x, height - y))
    colour = QtWidgets.QApplication.primaryScreen().grabWindow(0).toImage().pixelColor(place)
    return colour.hue() if colour.saturation() > 60 else -1


def pick(part, *names):
    FreeCADGui.Selection.clearSelection()
    for name in names:
        FreeCADGui.Selection.addSelection(part, name)


def is_enabled(name):
    return FreeCADGui.Command.get(f"Flexion_{name}").isActive()


def row(panel, start):
    flags = QtCore.Qt.MatchStartsWith | QtCore.Qt.MatchRecursive
    return panel.tree.findItems(start, flags)[0]


def selected_names():
    return set(FreeCADGui.Selection.getSelectionEx()[0].SubElementNames)


def walk_through():
    window = FreeCADGui.getMainWindow()
    window.setGeometry(QtWidgets.QApplication.primaryScreen().geometry())
    FreeCADGui.activateWorkbench("FlexionWorkbench")
    for dock in window.findChildren(QtWidgets.QDockWidget):
        dock.setVisible(dock.objectName() in ("Combo View", "Model"))
    document = make_slot()
    view = FreeCADGui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewIsometric()
    panel = constrain(document.Slot)
    view.fitAll()
    flag_a_redundant_constraint(document, panel)
    edit_and_mend(document, panel)
    pitch_two_holes(panel)
    colour_a_body(panel)
    open_a_scripts_document(panel)


def constrain(slot):
    assert not is_enabled("Distance")
    for type, *names in slot_constraints(slot):
        pick(slot, *names)
        assert is_enabled(type.title()) and not is_enabled("Coaxial")
        assert is_enabled("Parallel") == (type == "distance")
        FreeCADGui.runCommand(f"Flexion_{type.title()}")
    panel = find_panel()
    assert panel.isVisible() and "well-constrained" in panel.verdict.text()
    assert row(panel, "C2.").text(0).endswith("= 15")
    return panel


def flag_a_redundant_constraint(document, panel):
    faces = {number: face_at(document.Slot.Shape, ON_SLOT[number]) for number in (2, 4, 9)}
    pick(document.Slot, faces[4], faces[9])
    FreeCADGui.runCommand("Flexion_Distance")
    assert all(words in panel.notice.text() for words in ("C11.", "is redundant", "C2.", "C9."))
    panel.tree.setCurrentItem(row(panel, "C2, C9, C11"))
    assert selected_names() == set(faces.values())
    screenshot("redundant")
    panel.tree.setCurrentItem(row(panel, "C11."))
    panel.buttons["Delete"].click()
    assert "well-constrained" in panel.verdict.text()


def edit_and_mend(document, panel):
    colours = set(document.Slot.ViewObject.DiffuseColor)
    loose, orange = (5, 5, 7.5), QtGui.QColor(*part_colour(1)).hue()
    widen_the_slot(document)
    assert abs(hue_at(loose) - orange) < 8 and hue_at((2, 5, 10)) == -1
    assert "under-constrained" in panel.verdict.text()
    screenshot("edited")
    panel.tree.setCurrentItem(row(panel, "Part 2"))
    assert selected_names() == {face_at(document.Slot.Shape, loose)}
    assert abs(hue_at(loose) - orange) > 30, "the selection shows through the colours"
    FreeCADGui.Selection.clearSelection()

    panel.close()
    assert hue_at(loose) == -1
    assert set(document.Slot.ViewObject.DiffuseColor) == colours
    FreeCADGui.runCommand("Flexion_Diagnose")
    panel.tree.setCurrentItem(row(panel, "add Distance"))
    panel.buttons["Apply"].click()
    assert "well-constrained" in panel.verdict.text() and hue_at(loose) == -1
    document.undo()
    assert abs(hue_at(loose) - orange) < 8
    FreeCADGui.runCommand("Flexion_Repair")
    assert "well-constrained" in panel.verdict.text()
    document.undo()
    settle()
    FreeCAD.closeDocument(document.Name)
    settle()
    assert panel.verdict.text() == "Select a part."


def pitch_two_holes(panel):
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
    assert AMBER in show_panel(plate).verdict.styleSheet() and not document.Constraints.Complete

    pick(plate, faces["first"], faces["second"])
    FreeCADGui.runCommand("Flexion_Distance")
    assert "complete" in panel.verdict.text() and GREEN in panel.verdict.styleSheet()
    assert panel.notice.text().startswith("Added") and row(panel, "Harmless overlaps").childCount() == 1
    assert (document.Constraints.Complete, document.Constraints.Verdict) == (True, "over-constrained")

    Constraints(plate).add_text("Diameter({first}) = 600".format(**faces))
    assert RED in show_panel(plate).verdict.styleSheet() and "does not meet" in panel.verdict.text()
    FreeCAD.closeDocument(document.Name)


def colour_a_body(panel):
    document = FreeCAD.newDocument()
    body = document.addObject("PartDesign::Body", "Body")
    body.Label = "<b>Body</b>"
    block = body.newObject("PartDesign::AdditiveBox", "Block")
    document.recompute()
    view = FreeCADGui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewIsometric()
    view.fitAll()
    FreeCADGui.runCommand("Flexion_Infer")
    assert panel.target == body and panel.verdict.textFormat() == QtCore.Qt.PlainText
    top = face_at(block.Shape, (5, 5, 10))
    lines = [line for line in document.Constraints.Constraints if not line.startswith("#")]
    holder = next(line for line in lines if top.replace("Face", "F") in line)
    panel.tree.setCurrentItem(row(panel, holder.split(" ")[0]))
    assert top in selected_names()
    panel.buttons["Delete"].click()
    assert hue_at((5, 5, 10)) != -1


def open_a_scripts_document(panel):
    document = open_document(FIRST_FORMAT)
    view = document.Constraints.ViewObject
    view.show()
    assert view.isVisible()
    view.doubleClicked()
    assert panel.target == document.Slot and "well-constrained" in panel.verdict.text()
