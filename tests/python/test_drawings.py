"""Where dimensions are drawn."""

import math

import pytest

import flexion
from support import PARTS, ROOT

SAMPLES = sorted((ROOT / "tests/suite/features/samples").glob("*.brep"))
LINES = {"distance", "distance_along", "diameter", "edge_distance", "chamfer"}


def inferred(path):
    model = flexion.Model.from_file(path)
    model.add_constraints(model.infer())
    return model


@pytest.mark.parametrize("path", [PARTS / "bracket.step", *SAMPLES], ids=lambda path: path.stem)
def test_a_line_is_as_long_as_its_value_and_an_arc_as_wide(path):
    model = inferred(path)
    drawings = model.drawings
    assert drawings and set(drawings) == {own.id for own in model.constraints if own.value is not None}
    for constraint in model.constraints:
        if constraint.type in LINES:
            assert math.dist(*drawings[constraint.id].ends) == pytest.approx(abs(constraint.value)), constraint
        elif constraint.type in ("angle", "angle_about") and drawings[constraint.id].extensions:
            *arc, (centre, _), _ = drawings[constraint.id].extensions
            swept = sum(2 * math.asin(math.dist(*chord) / 2 / math.dist(centre, chord[0])) for chord in arc)
            assert math.degrees(swept) == pytest.approx(abs(constraint.value)), constraint


def test_a_flanges_thickness_stands_outside_its_rim_and_follows_a_drive():
    model = inferred(ROOT / "tests/suite/features/samples/flange.brep").drive(thickness=15).model
    (thickness,) = model.parameters["thickness"].used_by
    drawing = model.drawings[thickness]
    assert drawing.label == "15 mm" and [math.hypot(*end[:2]) > 52 for end in drawing.ends] == [True, True]
    assert [math.hypot(*root[:2]) for _, root in drawing.extensions] == pytest.approx([50, 50], rel=0.01)
