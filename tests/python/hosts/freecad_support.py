"""What the scripts inside FreeCAD share. It works without the workbench."""

import os
import traceback
from pathlib import Path

import FreeCAD
import Part

FOLDER = Path(os.environ["FLEXION_TEST_FOLDER"])
FIRST_FORMAT = Path(__file__).parents[2] / "documents/slot-format-1.FCStd"

# A point on each of the paper's faces.
ON_SLOT = {1: (1, 0, 1), 2: (15, 5, 5), 3: (1, 10, 1), 4: (0, 5, 5), 5: (2, 5, 10)}
ON_SLOT.update({6: (12, 5, 10), 7: (5, 5, 7), 8: (7, 5, 5), 9: (10, 5, 7), 10: (7, 5, 0)})
SLOT_CONSTRAINTS = [("distance", *pair) for pair in ((1, 3), (2, 4), (5, 10), (6, 10))]
SLOT_CONSTRAINTS += [("perpendicular", *pair) for pair in ((1, 2), (1, 10), (2, 10))]
SLOT_CONSTRAINTS += [("distance", *pair) for pair in ((7, 9), (2, 9), (5, 8))]


def play(function):
    def finish():
        try:
            function()
            os.write(1, b"\nscript done\n")
        except BaseException:
            os.write(1, traceback.format_exc().encode())
        if FreeCAD.GuiUp:
            os._exit(0)

    if FreeCAD.GuiUp:
        from PySide import QtCore

        QtCore.QTimer.singleShot(500, finish)
    else:
        finish()


def face_at(shape, point):
    vertex = Part.Vertex(*map(float, point))
    return next(f"Face{number}" for number, face in enumerate(shape.Faces, 1) if face.distToShape(vertex)[0] < 1e-6)


def make_slot():
    document = FreeCAD.newDocument("Slot")
    document.UndoMode = 1
    block, cutter = document.addObject("Part::Box", "Block"), document.addObject("Part::Box", "Cutter")
    block.Length, block.Width, block.Height = 15, 10, 10
    cutter.Length, cutter.Width, cutter.Height = 5, 10, 5
    cutter.Placement.Base = FreeCAD.Vector(5, 0, 5)
    slot = document.addObject("Part::Cut", "Slot")
    slot.Base, slot.Tool = block, cutter
    document.recompute()
    return document


def slot_constraints(slot):
    return [(type, *(face_at(slot.Shape, ON_SLOT[face]) for face in faces)) for type, *faces in SLOT_CONSTRAINTS]


def widen_the_slot(document):
    document.openTransaction("Widen")
    document.Cutter.Length = 10
    document.recompute()
    document.commitTransaction()


def open_document(path):
    document = FreeCAD.openDocument(str(path))
    document.UndoMode = 1
    return document


def edit_the_saved_slot():
    document = open_document(FOLDER / "slot.FCStd")
    before = document.Constraints.Constraints
    widen_the_slot(document)
    assert document.Constraints.Constraints == before
    document.save()
