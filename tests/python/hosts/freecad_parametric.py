"""Parametric solids. Run by test_freecad.py inside freecadcmd, one function at a time."""

import os
from pathlib import Path

import FreeCAD
import Part
from FreeCAD import Vector
from freecad_support import FOLDER, ROOT, edit, face_at, import_part, new_document, refusal, reopened

from flexion_workbench import Constraints, Parametric
from flexion_workbench.dimensions import dimension_of
from flexion_workbench.parameters import parse

SAMPLES = ROOT / "tests/suite/features/samples"


def assert_same(shape, expected):
    assert shape.isValid() and len(shape.Faces) == len(expected.Faces)
    assert abs(shape.Volume - expected.Volume) < 1e-6 * expected.Volume
    ours = [(face.CenterOfMass, face.Area) for face in shape.Faces]
    for centre, area in ((face.CenterOfMass, face.Area) for face in expected.Faces):
        assert any(own.isEqual(centre, 1e-4) and abs(size - area) < 1e-5 * area for own, size in ours), centre


def drive_by_a_spreadsheet(path, changed_path, cells):
    """`cells` holds the values with which the modeller made the changed part."""
    document = new_document()
    base = import_part(document, path)
    original, changed = Part.read(str(path)), Part.read(str(changed_path))
    solid = Parametric.make(base).object
    assert solid.Visibility and not base.Visibility and solid.bolt_circle.Unit == FreeCAD.Units.Length
    assert solid.hole2_pitch_angle.Unit == FreeCAD.Units.Angle
    assert_same(solid.Shape, original)

    sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
    first = {name: float(getattr(solid, name)) for name in cells}
    for row, (name, value) in enumerate(cells.items(), 1):
        sheet.set(f"A{row}", f"{value} mm")
        solid.setExpression(name, f"Sheet.A{row}")
    document.recompute()
    assert_same(solid.Shape, changed)
    kinds = [[face.Surface.TypeId for face in own.Shape.Faces] for own in (base, solid)]
    assert kinds[0] == kinds[1], "the face numbers hold"

    keyway = document.addObject("Part::Box", "Keyway")
    keyway.Length, keyway.Width, keyway.Height, keyway.Placement.Base = 17, 4, 60, Vector(0, -2, -5)
    keyed = document.addObject("Part::Cut", "Keyed")
    keyed.Base, keyed.Tool = solid, keyway
    document.recompute()
    assert_same(keyed.Shape, changed.cut(keyway.Shape))

    def set_cells(document, values):
        with edit(document):
            for row, value in enumerate(values.values(), 1):
                document.Sheet.set(f"A{row}", f"{value} mm")

    set_cells(document, first)
    assert_same(keyed.Shape, original.cut(keyway.Shape))

    document = reopened(document)
    assert_same(document.Parametric.Shape, original)
    set_cells(document, cells)
    assert_same(document.Keyed.Shape, changed.cut(document.Keyway.Shape))
    document.undo()
    for _ in ("as undone", "and recomputed"):
        assert float(document.Parametric.bolt_circle) == first["bolt_circle"]
        assert_same(document.Keyed.Shape, original.cut(document.Keyway.Shape))
        document.Parametric.touch()
        document.recompute()


def a_spreadsheet_drives_the_sample_flange():
    cells = {"bolt_circle": 80, "diameter": 106, "hole2_diameter": 7, "fillet": 2, "thickness": 14}
    drive_by_a_spreadsheet(SAMPLES / "flange.brep", SAMPLES / "flange-changed.brep", cells)


def a_spreadsheet_drives_the_rebuilt_flange():
    folder = Path(os.environ["FLEXION_REBUILT"])
    drive_by_a_spreadsheet(folder / "flange.stp", folder / "flange-3.stp", {"bolt_circle": 96})


def parametric_flange():
    document = new_document()
    return document, Parametric.make(import_part(document, SAMPLES / "flange.brep"))


def a_bad_value_keeps_the_last_good_shape():
    document, flange = parametric_flange()
    with edit(document):
        flange.object.thickness = 14
    good = flange.object.Shape
    with edit(document):
        flange.object.fillet = 40
    assert flange.object.Shape.isSame(good) and not flange.object.isValid()
    assert flange.object.Status.startswith("Not built") and "no valid solid" in flange.object.Status

    document = reopened(document)
    solid = document.Parametric
    assert [Parametric(solid).model().parameters[name].value for name in ("thickness", "fillet")] == [14, 3]
    with edit(document):
        solid.fillet = 3
    assert solid.isValid() and solid.Status == "Built."
    assert_same(solid.Shape, good)

    steps = document.UndoCount
    assert "no valid solid" in refusal(Parametric(solid).set_dimension, "Face4", value=40)
    assert (document.UndoCount, float(solid.fillet)) == (steps, 3)


def a_feature_that_is_driven_away_comes_back():
    document, flange = parametric_flange()
    solid, original = flange.object, flange.object.Shape
    with edit(document):
        solid.hole2_counterbore_depth = 20
    assert len(solid.Shape.Faces) == len(original.Faces) - 10 and "10 gone" in solid.Status
    assert "Make parametric" in refusal(flange.remove, "C1")
    assert len(Parametric.make(solid).object.Shape.Faces) == len(solid.Shape.Faces)
    document.undo()
    with edit(document):
        solid.hole2_counterbore_depth = 4
    assert_same(solid.Shape, original)
    assert flange.report().complete


def save_the_flange():
    document, flange = parametric_flange()
    with edit(document):
        flange.object.thickness = 14
    document.saveAs(str(FOLDER / "flange.FCStd"))


def the_saved_flange_catches_up():
    solid = Parametric(FreeCAD.openDocument(str(FOLDER / "flange.FCStd")).Parametric).object
    solid.touch()
    solid.Document.recompute()
    assert round(solid.Shape.BoundBox.ZLength, 3) == 40 and float(solid.thickness) == 14


def two_posts():
    """A plate with posts that are 12 and 20 high, and the faces at their tops."""
    base = new_document().addObject("Part::Feature", "Posts")
    posts = [Part.makeBox(8, 6, 12, Vector(5, 5, 0)), Part.makeBox(12, 7, 20, Vector(30, 9, 0))]
    base.Shape = Part.makeBox(50, 20, 5).fuse(posts).removeSplitter()
    return base, face_at(base.Shape, (6, 6, 12)), face_at(base.Shape, (31, 10, 20))


def rise(solid, first, second):
    return round(solid.Shape.getElement(second).CenterOfMass.z - solid.Shape.getElement(first).CenterOfMass.z, 6)


def faces_take_a_typed_value():
    base, low, high = two_posts()
    document = base.Document
    posts = Parametric.make(base)
    solid, names = posts.object, set(posts.object.PropertiesList)
    floor = face_at(base.Shape, (1, 1, 5))

    def heights():
        return [rise(solid, floor, top) for top in (low, high)]

    posts.set_dimension(low, floor, value=25)
    assert heights() == [25, 15]
    # The posts have changed places since the base, and no dimension stands between them.
    (change,) = posts.set_dimension(low, high, value=4)
    assert change.before.type == "distance" and heights() in ([25, 21], [19, 15]) and posts.report().complete
    added = sorted(set(solid.PropertiesList) - names)[-1]
    with edit(document):
        setattr(solid, added, 6)
    assert heights()[0] - heights()[1] == 6
    for _ in range(3):
        document.undo()
    assert set(solid.PropertiesList) == names and heights() == [7, 15]


def a_face_that_has_changed_sides_stays_there():
    base, low, high = two_posts()
    document = base.Document
    Constraints(base, assume_relations=True).add("distance", low, high)
    posts = Parametric.make(base)
    with edit(document):
        posts.object.distance_1 = -3
    posts.set_locked(["C1"], True)
    posts.remove(next(own.id for own in posts.model().constraints if own.value == 50))
    assert rise(posts.object, low, high) == -3 == float(posts.object.distance_1)


def a_bound_parameter_does_not_give_way():
    document, flange = parametric_flange()
    solid, model = flange.object, flange.model()
    height = dimension_of(model, next(own for own in model.constraints if own.expression == "height"))
    flange.bind(height, "2 * 20 mm")
    assert float(solid.height) == 40 and "cannot work out" in refusal(flange.bind, height, "Nothing.A1")
    plate, hub = face_at(solid.Shape, (0, 48, 12)), face_at(solid.Shape, (0, 15, 40))
    flange.set_dimension(plate, hub, value=25)
    assert round(solid.Shape.common(Part.makeBox(1, 1, 99, Vector(0, 47, -20))).Volume, 6) == 15
    assert float(solid.height) == 40 and not hasattr(solid, "thickness")


def an_edit_of_the_base_shows_through():
    document = new_document()
    box = document.addObject("Part::Box", "Box")
    box.Length, box.Width, box.Height = 50, 30, 10
    box.Placement = FreeCAD.Placement(Vector(9, 8, 7), FreeCAD.Rotation(90, 0, 0))
    link = document.addObject("App::Link", "Link")
    link.LinkedObject = box
    document.recompute()
    block = Parametric.make(link)
    assert block.object.Base == box and link.LinkedObject == block.object and Parametric(link).object == block.object
    assert_same(block.object.Shape, box.Shape)
    block.set_dimension("Face5", "Face6", value=14)
    block.set_locked(["C1"], True)
    with edit(document):
        box.Length, box.Height = 60, 11
    sizes = block.object.Shape.BoundBox
    assert [round(size, 6) for size in (sizes.XLength, sizes.YLength, sizes.ZLength)] == [30, 60, 14]
    assert block.model().constraints[0].locked


def stated_dimensions_become_the_parameters():
    base, low, high = two_posts()
    document = base.Document
    Constraints(base, assume_relations=True).add("distance", low, high)
    posts = Parametric.make(base)
    with edit(document):
        posts.object.distance_1 = 3
    assert rise(posts.object, low, high) == 3 and posts.report().complete

    posts.infer()
    assert not hasattr(posts.object, "distance_1")
    assert rise(posts.object, low, high) == 3
    assert "Label" in refusal(posts.add_text, f"Label = 3\nDistance({low}, {high}) = Label")


def a_part_drawn_in_inches_has_true_lengths():
    document = new_document()
    base = document.addObject("Part::Feature", "Bar")
    base.Shape = Part.makeBox(4.25 * 25.4, 1.375 * 25.4, 0.375 * 25.4)
    solid = Parametric.make(base).object
    assert "units in" in solid.Constraints and round(float(solid.length), 9) == 107.95
    with edit(document):
        solid.length = "100 mm"
    assert round(solid.Shape.BoundBox.XLength, 6) == 100


def typed_values_are_read_as_people_write_them():
    lengths = {"12,5": 12.5, "1 1/2 in": 38.1, '2"': 50.8, "Ø9": 9, "R3": 3, "12\u00a0MM": 12, "2*3+1": 7}
    assert {typed: round(parse(typed, "mm"), 9) for typed in lengths} == lengths
    assert parse("200", "°") == 200 and round(parse("0.5 rad", "°"), 3) == 28.648
    assert refusal(parse, "5°", "mm") == "“5°” is not a length: it mixes an angle with a length"
    assert "ambiguous" in refusal(parse, "1,000", "mm")


def a_dimension_without_a_name_gets_one():
    document = new_document()
    base = document.addObject("Part::Feature", "Block")
    base.Shape = Part.makeBox(50, 20, 5)
    Constraints(base, assume_relations=True).add_text("tall = 5\nDistance(F5, F6) = tall\nDistance(F1, F2) = 50 ±1")
    block = Parametric.make(base)
    dimension = dimension_of(block.model(), block.model().constraints[1])
    assert dimension.parameter is None and round(block.previews(dimension)(60).shape.Volume) == 6000
    # The new nominal is met, though the old length lies within its tolerance.
    block.change(dimension, 50.5)
    assert float(block.object.distance_1) == 50.5 and round(block.object.Shape.Volume) == 5050
    block.set_locked(["C1"], True)
    assert round(block.object.Shape.Volume) == 5050


def a_compound_of_solids_is_driven():
    document = new_document()
    base = document.addObject("Part::Feature", "Pinned")

    def pinned(thickness):
        plate = Part.makeBox(50, 20, thickness).cut(Part.makeCylinder(3, thickness, Vector(14, 7, 0)))
        pin = Part.makeCylinder(3, 19)
        pin.Placement.Base = Vector(14, 7, 0)
        return Part.Compound([plate, pin])

    base.Shape = pinned(8)
    parametric = Parametric.make(base)
    assert_same(parametric.object.Shape, pinned(8))
    parametric.set_dimension(face_at(base.Shape, (1, 1, 0)), face_at(base.Shape, (1, 1, 8)), value=11)
    assert [round(own.Volume) for own in parametric.object.Shape.Solids] == [
        round(own.Volume) for own in pinned(11).Solids
    ]
    assert parametric.report().complete


def a_body_builds_on_it():
    document, flange = parametric_flange()
    body = document.addObject("PartDesign::Body", "Body")
    body.BaseFeature = flange.object
    document.recompute()
    chamfer = body.newObject("PartDesign::Chamfer", "Chamfer")
    chamfer.Base, chamfer.Size = (body.Group[0], [face_at(flange.object.Shape, (0, 15, 35))]), 1
    document.recompute()
    removed = flange.object.Shape.Volume - body.Shape.Volume
    with edit(document):
        flange.object.height = 50
    assert removed > 1 and abs(flange.object.Shape.Volume - body.Shape.Volume - removed) < 1e-3
