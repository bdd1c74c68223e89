"""Follows docs/freecad.md step by step in FreeCAD's GUI, and takes its screenshots. Run by test_freecad.py."""

import FreeCAD
import Part
from freecad_desk import (
    GREEN,
    RED,
    click,
    click_face,
    colour_at,
    drag_the_slider,
    editor,
    enter,
    labels,
    look_at_all,
    middle_of,
    on_row,
    on_solid,
    pick,
    press,
    row,
    screenshot,
    selected_names,
    sit_down,
    status_at,
    until,
    verdict,
    xdotool,
)
from freecad_support import ON_SLOT, ROOT, edit, face_at, import_part, make_slot, new_document, widen_the_slot

from flexion_workbench.panel import find_panel


def follow():
    sit_down()
    edit_an_imported_part()
    check_the_dimensions()


def radii(solid):
    return [round(face.Surface.Radius, 6) for face in solid.Shape.Faces if isinstance(face.Surface, Part.Cylinder)]


def thickness(solid):
    return round(solid.Shape.common(Part.makeBox(1, 1, 200, FreeCAD.Vector(115, 2, -100))).Volume, 6)


def axis_height(solid):
    return round(solid.Shape.Face39.Surface.Center.z - solid.Shape.Face10.CenterOfMass.z, 6)


def edit_an_imported_part():
    # Step 1
    document = new_document("Bracket")
    import_part(document, ROOT / "examples/parts/bracket.step").Label = "Bracket"
    press("Make parametric")
    look_at_all()
    solid, panel = document.Parametric, find_panel()
    assert GREEN in panel.verdict.styleSheet() and panel.tree.topLevelItem(0).text(0).startswith("Features")
    screenshot("parametric")

    # Step 2
    click(middle_of(labels()["height = 10 mm"]), 2)
    enter("14")
    until(lambda: "height = 14 mm" in labels())
    assert thickness(solid) == 14

    # Step 3
    click(on_row("boss_radius"), 2)
    until(editor().isVisible)
    shape, top = solid.Shape, solid.Shape.BoundBox.ZMax
    above_the_lug = (55, 51, top + 3)
    background = colour_at(above_the_lug)
    drag_the_slider(80)
    until(lambda: colour_at(above_the_lug) != background)
    dragged = float(editor().field.text().split()[0])
    assert dragged > 15 and f"boss_radius = R{dragged:g} mm" in labels() and solid.Shape.isSame(shape)
    screenshot("dragging")
    xdotool("mouseup", 1)
    xdotool("key", "Return")
    until(lambda: radii(solid).count(dragged) == 2)

    # Step 4
    axis = solid.Shape.Face39.Surface.Center.z
    click(on_solid((55 - 6 * 0.8, 17, axis - 6 * 0.6)))
    enter("16")
    until(lambda: radii(solid).count(8) == 2)

    # Step 5
    click_face(*((x, 15, axis - 20) for x in (55, 45, 65)))
    click_face(*((x, 47, axis - drop) for x, drop in ((67, 8), (67, 0), (70, 18))), holding="ctrl")
    until(lambda: "a new dimension" in editor().title.text())
    enter("30")
    until(lambda: "It takes the place of" in panel.notice.text())
    near, far = solid.Shape.Face30.CenterOfMass.y, solid.Shape.Face20.CenterOfMass.y
    assert round(far - near, 6) == 30 == float(solid.distance_1) and GREEN in panel.verdict.styleSheet()

    # Step 6
    sheet = document.addObject("Spreadsheet::Sheet", "Spreadsheet")
    with edit(document):
        sheet.set("A1", "24 mm")
    until(lambda: labels())
    click(on_row("boss_z"), 2)
    enter("=Spreadsheet.A1")
    until(lambda: axis_height(solid) == 24)
    with edit(document):
        sheet.set("A1", "20 mm")
    assert axis_height(solid) == 20

    # Step 7
    shape = solid.Shape
    with edit(document):
        solid.hole2_diameter = 0
    until(lambda: "Not built" in verdict())
    assert RED in panel.verdict.styleSheet() and solid.Shape.isSame(shape)
    screenshot("refused")
    press("Undo")
    until(lambda: GREEN in panel.verdict.styleSheet())
    assert float(solid.hole2_diameter) == 6
    FreeCAD.closeDocument(document.Name)


def check_the_dimensions():
    # Step 1
    document, panel = make_slot(), find_panel()
    slot, wall = document.Slot, (5, 8, 8)
    press("Diagnose")
    look_at_all()
    assert row("slot").childCount() == 3 and "6 ways" in verdict()
    until(lambda: status_at((7, 2, 5)) == "incomplete")

    def dimension(*numbers):
        pick(slot, *(face_at(slot.Shape, ON_SLOT[number]) for number in numbers))
        press("Distance")

    # Step 2
    dimension(7, 9)
    dimension(9, 2)
    assert "4 ways" in verdict()
    press("Repair")
    until(lambda: GREEN in panel.verdict.styleSheet() and status_at((7, 2, 5)) == "dimensioned")

    # Step 3
    dimension(7, 2)
    assert all(words in panel.notice.text() for words in ("C7.", "is redundant", "C1.", "C2."))
    until(lambda: status_at(wall) == "conflict")
    assert set(panel.dimensioning.overlay.labels) == {"C1", "C2", "C7"}
    screenshot("redundant")
    click(on_row("C1, C2, C7"))
    assert selected_names() == {face_at(slot.Shape, ON_SLOT[number]) for number in (2, 7, 9)}
    click(on_row("check C7."))
    click(middle_of(panel.buttons["Delete"]))
    assert GREEN in panel.verdict.styleSheet()

    # Step 4
    written = document.Constraints.Constraints
    widen_the_slot(document)
    until(lambda: status_at(wall) == "incomplete")
    assert [row(id).parent().text(0).split()[0] for id in ("C1.", "C2.")] == ["Waiting", "Waiting"]
    screenshot("edited")

    # Step 5
    count = row("Constraints").childCount()
    click(on_row("add Distance"), 2)
    until(lambda: row("Constraints").childCount() == count + 1)
    press("Undo")
    press("Repair")
    until(lambda: GREEN in panel.verdict.styleSheet() and status_at(wall) == "dimensioned")
    press("Undo")
    until(lambda: status_at(wall) == "incomplete")

    # Step 6
    with edit(document):
        document.Cutter.Length = 6
    until(lambda: GREEN in panel.verdict.styleSheet())
    assert row("C1.").text(0).endswith("= 6") and len(document.Constraints.Constraints) == len(written)
