"""Run by test_freecad.py inside freecadcmd, one function at a time."""

import FreeCAD
import Part
from freecad_support import (
    FIRST_FORMAT,
    FOLDER,
    ROOT,
    edit,
    face_at,
    import_part,
    make_slot,
    new_document,
    open_document,
    refusal,
    reopened,
    slot_constraints,
    widen_the_slot,
)

import flexion
from flexion_workbench import Constraints


def constrained_slot():
    document = make_slot()
    for constraint in slot_constraints(document.Slot):
        assert Constraints(document.Slot).add(*constraint)[1] == []
    assert document.Constraints.Verdict == "well-constrained"
    return document


def ids_of(constraints):
    return [constraint.id for constraint in constraints.model().constraints]


def ids(document):
    return ids_of(Constraints(document.Slot))


def check_the_papers_diagnosis(document):
    assert ids(document) == ["C1", "C2", "C3", "C5", "C6", "C7", "C10"]
    assert document.Constraints.Verdict == "under-constrained"
    report = Constraints(document.Slot).report()
    assert (report.dof, report.nominal_dof, report.flexion) == (33, 30, 3)
    assert report.parts[1].entities == [face_at(document.Slot.Shape, (5, 5, 7)).replace("Face", "F")]


def save_the_slot():
    document = constrained_slot()
    document.saveAs(str(FOLDER / "slot.FCStd"))
    FreeCAD.closeDocument(document.Name)


def the_slot_is_saved_reopened_edited_repaired_and_undone():
    save_the_slot()
    document = open_document(FOLDER / "slot.FCStd")
    assert Constraints(document.Slot).report().state == "well-constrained"
    written = document.Constraints.Constraints

    widen_the_slot(document)
    assert len(document.Slot.Shape.Faces) == 8
    check_the_papers_diagnosis(document)
    assert [line.split(".")[0] for line in document.Constraints.LastEdit] == ["delete C4", "delete C8", "delete C9"]

    assert len(Constraints(document.Slot).repair()) == 1
    assert document.Constraints.Verdict == "well-constrained"
    document.undo()
    check_the_papers_diagnosis(document)
    document.undo()
    document.recompute()
    assert (document.Constraints.Constraints, document.Constraints.Verdict) == (written, "well-constrained")
    document.redo()
    check_the_papers_diagnosis(document)


def the_saved_slot_catches_up():
    document = open_document(FOLDER / "slot.FCStd")
    Constraints(document.Slot).object.touch()
    document.recompute()
    check_the_papers_diagnosis(document)


def the_first_format_opens():
    document = open_document(FIRST_FORMAT)
    assert len(ids(document)) == 10
    widen_the_slot(document)
    check_the_papers_diagnosis(document)


def an_edit_that_is_taken_back_loses_nothing():
    document = constrained_slot()
    written = document.Constraints.Constraints
    for length in (10, 5):
        document.Cutter.Length = length
        document.recompute()
    assert document.Constraints.Constraints == written

    document.Slot.Placement = FreeCAD.Placement(FreeCAD.Vector(9, 8, 7), FreeCAD.Rotation(90, 0, 30))
    document.recompute()
    assert document.Constraints.Constraints == written

    # The cutter swallows the block, and then the part is deleted.
    document.Cutter.Placement.Base = FreeCAD.Vector()
    document.Cutter.Length, document.Cutter.Height = 20, 20
    document.recompute()
    document.removeObject("Slot")
    document.recompute()
    assert document.Constraints.Constraints == written


def a_body_is_followed_through_new_features():
    document = FreeCAD.newDocument()
    document.UndoMode = 1
    body = document.addObject("PartDesign::Body", "Body")
    block = body.newObject("PartDesign::AdditiveBox", "Block")
    document.recompute()
    Constraints(block).infer()
    assert document.Constraints.Target == body
    document.undo()
    assert Constraints(body).object is None
    document.redo()

    hole = body.newObject("PartDesign::SubtractiveCylinder", "Hole")
    hole.Radius, hole.Placement.Base = 2, FreeCAD.Vector(5, 5, 0)
    document.recompute()
    report = Constraints(body).report()
    assert [face.Surface.Radius for face in report.parts[1].faces] == [2]
    assert document.Constraints.Verdict == "under-constrained"


def drilled_body():
    document = new_document()
    body = document.addObject("PartDesign::Body", "Body")
    pad = body.newObject("PartDesign::AdditiveBox", "Pad")
    pad.Length, pad.Width, pad.Height = 60, 40, 10
    groove = body.newObject("PartDesign::SubtractiveBox", "Groove")
    groove.Length, groove.Width, groove.Height, groove.Placement.Base = 6, 90, 30, FreeCAD.Vector(40, 0, 7)
    for name, radius, x, y in (("Hole", 2, 8, 9), ("Bore", 5, 23, 27)):
        hole = body.newObject("PartDesign::SubtractiveCylinder", name)
        hole.Radius, hole.Height, hole.Placement.Base = radius, 30, FreeCAD.Vector(x, y, 0)
    document.recompute()
    return document


def constraints_wait_for_their_faces():
    document = drilled_body()
    constraints = Constraints(document.Body)
    constraints.infer()
    every = constraints.model().constraints
    locked = next(own.id for own in every if own.type == "diameter")
    constraints.set_locked([locked], True)

    for tip in (document.Groove, document.Pad):
        with edit(document):
            document.Body.Tip = tip
        assert len(ids_of(constraints)) + len(constraints.waiting()) == len(every)
    assert locked in [own.id for own in constraints.waiting()] and document.Constraints.Complete
    with edit(document):
        document.Pad.Length, document.Pad.Height, document.Groove.Length = 70, 12, 8

    document = reopened(document)
    constraints = Constraints(document.Body)
    for _ in ("restored", "undone and restored"):
        with edit(document):
            document.Body.Tip = document.Bore
        back = constraints.model().constraints
        assert [(own.id, own.type, own.on) for own in back] == [(own.id, own.type, own.on) for own in every]
        assert [own.id for own in back if own.locked] == [locked] and not constraints.waiting()
        assert document.Constraints.Complete and not any("dropped" in line for line in document.Constraints.Constraints)
        document.undo()
        assert constraints.waiting()

    constraints.forget(*(own for own in constraints.waiting() if own.id == locked))
    with edit(document):
        document.Body.Tip = document.Bore
    assert ids_of(constraints) == [own.id for own in every if own.id != locked]


def what_is_typed_meanwhile_stays():
    document = drilled_body()
    constraints, shape = Constraints(document.Body), document.Body.Shape
    hole, bore, left, right = (face_at(shape, point) for point in ((6, 9, 5), (18, 27, 5), (0, 5, 5), (60, 5, 5)))
    constraints.add_text(f"Distance({left}, {right}) = 60\nC2. Diameter({hole}) = 4 # reamed\nIgnore({bore})")
    with edit(document):
        document.Body.Tip = document.Pad
    constraints.set_locked(["C1"], True)
    constraints.add_text("C2. Parallel(F3, F4)")
    with edit(document):
        document.Pad.Width, document.Hole.Radius, document.Body.Tip = 45, 3, document.Bore
    model = constraints.model()
    assert sorted((own.type, own.value, own.locked) for own in model.constraints) == [
        ("diameter", 6, False),
        ("distance", 60, True),
        ("parallel", None, False),
    ]
    assert "# reamed" in model.constraint_text() and bore.replace("Face", "F") not in [own.id for own in model.entities]


def relations_can_be_assumed():
    document = drilled_body()
    constraints = Constraints(document.Body, assume_relations=True)
    constraints.add("distance", *(face_at(document.Body.Shape, (x, 5, 5)) for x in (0, 60)))
    # Two sizes of the pad, three of the groove, and three of each hole.
    assert constraints.report().flexion == 11 and ids_of(constraints) == ["C1"]
    assert len(constraints.repair()) == 11 and len(ids_of(constraints)) == 12 and document.Constraints.Complete
    constraints = Constraints(reopened(document).Body)
    assert constraints.report().complete
    constraints.assume_relations(False)
    assert not constraints.object.Complete


def a_files_own_dimensions_are_loaded():
    document, path = new_document(), ROOT / "tests/faults/pmi/control.stp"
    constraints = Constraints(import_part(document, path), assume_relations=True)
    annotations = constraints.import_pmi(str(path))
    source = flexion.Model.from_file(path)
    source.set_free_sizes()
    source.add_pmi()
    values = [[(own.id, own.value, own.limits) for own in model.constraints] for model in (source, constraints.model())]
    assert annotations and values[0] == values[1] and not constraints.report().violated
    assert "no AP242 dimensions" in refusal(constraints.import_pmi, str(ROOT / "examples/parts/bracket.step"))
    assert "is not the file of" in refusal(Constraints(drilled_body().Body).import_pmi, str(path))


def files_are_imported_and_exported():
    document, path = constrained_slot(), FOLDER / "slot.gcs"
    constraints = Constraints(document.Slot)
    constraints.export_file(str(path))
    text = path.read_text() + "# Höhe <&> \x1b\n"
    path.write_text(text, encoding="utf-16")
    constraints.infer()
    constraints.import_file(str(path))
    document.saveAs(str(FOLDER / "slot.FCStd"))
    FreeCAD.closeDocument(document.Name)
    document = open_document(FOLDER / "slot.FCStd")
    constraints = Constraints(document.Slot)
    assert constraints.model().constraint_text().strip() == text.replace("\x1b", "").strip()

    path.write_text("Distance(F1, F99)")
    assert "slot.gcs:1" in refusal(constraints.import_file, str(path))
    assert "/no/a" in refusal(constraints.export_file, "/no/a")
    assert len(ids(document)) == 10


def the_package_hands_back_freecads_own_faces():
    shape = Part.makeBox(3, 2, 1).cut(Part.makeCylinder(0.5, 1, FreeCAD.Vector(1, 1, 0)))
    shape.rotate(FreeCAD.Vector(), FreeCAD.Vector(1, 2, 3), 40)
    faces, model = shape.Faces, flexion.Model.from_shape(shape)
    assert [model.name_of(face) for face in faces] == [f"F{number}" for number in range(1, 8)]
    model.add_constraints(model.infer())
    assert all(map(Part.Shape.isSame, model.analyze().parts[0].faces, faces))
    assert model.analyze().is_redundant("length", shape.Edges[0])


def a_driven_shape_is_freecads_own():
    shape = Part.makeBox(30, 20, 10).cut(Part.makeCylinder(2, 10, FreeCAD.Vector(10, 10, 0))).Solids[0]
    top, bottom = face_at(shape, (1, 1, 10)), face_at(shape, (1, 1, 0))
    shape.Placement = FreeCAD.Placement(FreeCAD.Vector(9, 8, 7), FreeCAD.Rotation(90, 0, 30))
    volume, model = shape.Volume, flexion.Model.from_shape(shape)
    model.add_constraints(f"wall = 10\nFixed({bottom})\nDistance({top}, {bottom}) = wall")
    model.add_relations()
    driven = model.drive(wall=4)
    assert isinstance(driven.shape, Part.Solid) and driven.shape.isValid()
    assert abs(driven.shape.Volume - 0.4 * volume) < 1e-6 and shape.Volume == volume
    assert driven.model.name_of(driven.shape.Faces[2]) == "F3"

    shown = FreeCAD.newDocument().addObject("Part::Feature")
    shown.Shape = driven.model.drive(wall=5).shape
    assert shown.Shape.getElement(bottom).CenterOfMass.isEqual(shape.getElement(bottom).CenterOfMass, 1e-6)
    assert abs(shown.Shape.Volume - 0.5 * volume) < 1e-6
