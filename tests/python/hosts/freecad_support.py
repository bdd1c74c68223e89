"""What the scripts inside FreeCAD share. It works without the workbench."""

import os
import traceback
from contextlib import contextmanager
from pathlib import Path

import FreeCAD
import Part

FOLDER = Path(os.environ["FLEXION_TEST_FOLDER"])
ROOT = Path(__file__).parents[3]
FIRST_FORMAT = ROOT / "tests/documents/slot-format-1.FCStd"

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
                from freecad_desk import screenshot

                screenshot("failure")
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


def refusal(work, *arguments, **named):
    """The message of the error that it raises."""
    import flexion

    try:
        work(*arguments, **named)
    except flexion.Error as error:
        return str(error)
    raise AssertionError("nothing was raised")


def new_document(name="Test"):
    document = FreeCAD.newDocument(name)
    document.UndoMode = 1
    return document


def import_part(document, path):
    """As File > Import does."""
    import Import

    (Part if path.suffix == ".brep" else Import).insert(str(path), document.Name)
    document.recompute()
    return next(own for own in document.Objects if own.isDerivedFrom("Part::Feature") and own.Shape.Solids)


@contextmanager
def edit(document):
    """As the property editor makes one."""
    document.openTransaction("Edit")
    yield
    document.recompute()
    document.commitTransaction()


def reopened(document):
    path = FOLDER / f"{document.Name}.FCStd"
    document.saveAs(str(path))
    FreeCAD.closeDocument(document.Name)
    return open_document(path)


def make_slot():
    document = new_document("Slot")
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
    with edit(document):
        document.Cutter.Length = 10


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


def edit_the_saved_flange():
    document = open_document(FOLDER / "flange.FCStd")
    volume = document.Parametric.Shape.Volume
    with edit(document):
        document.Parametric.height = 40
    assert document.Parametric.Shape.Volume == volume
    document.save()
