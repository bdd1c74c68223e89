"""Parameters and driving, on files. Hosts' shapes are in test_wheel.py and test_freecad.py."""

from fractions import Fraction

import pytest

import flexion
from support import CASES, ROOT

FILES = ROOT / "tests/release/files"


@pytest.fixture
def part():
    """A plate 10 thick, whose notch goes 3 into its 50."""
    model = flexion.Model.from_file(FILES / "part.brep")
    model.add_constraint_file(FILES / "typed.gcs")
    model.add_constraints("notch = 3")
    model.set(depth="50 - notch")
    return model


def measured(model, *on):
    return next(fitting.value for fitting in model.fitting_constraints(*on) if fitting.type == "distance")


@pytest.mark.parametrize("value", [2.5, Fraction(5, 2), "0.25 cm", "2 + 1/2"])
@pytest.mark.parametrize("preview", [False, True])
def test_a_parameter_drives_the_shape(part, value, preview):
    driven = part.drive(notch=value, preview=preview)
    assert measured(driven.model, "F2", "F10") == pytest.approx(2.5)
    assert driven.model.analyze().complete and driven.keeps_topology
    assert list(map(str, driven.movements)) == ["F10 moved 0.5 mm"]
    assert driven.faces[9] == flexion.FaceMatch("F10", ["F10"], []) and driven.new_faces == []
    assert driven.model.parameters["notch"].value == pytest.approx(2.5)
    assert part.parameters == {"notch": flexion.Parameter("notch", "3", 3, ["depth"], "mm")}


def test_set_changes_values_and_leaves_the_shape(part):
    part.set({"Distance(F1, F14)": 12}, notch=1e-1)
    assert "depth. Distance(F4, F10) = 50 - notch" in map(str, part.constraints)
    assert len(part.analyze().violated) == 2 and measured(part, "F2", "F10") == 3
    assert measured(part.drive().model, "F14", "F12") == pytest.approx(36)


def test_a_file_with_no_constraints_is_driven_and_written(tmp_path):
    driven = flexion.Model.from_file(FILES / "plate.step").drive({"Distance(F3, F5)": 12})
    for name in ("new.step", "new.brep", "new.igs"):
        driven.model.write(tmp_path / name)
        assert measured(flexion.Model.from_file(tmp_path / name), "F3", "F5") == pytest.approx(12)
    assert measured(flexion.Model.from_brep(driven.model.to_brep()), "F3", "F5") == pytest.approx(12)
    with pytest.raises(flexion.Error, match="write"):
        _ = driven.shape


def test_a_model_file_is_driven():
    model = flexion.Model.from_file(CASES / "paper/cuboid.json")
    first = model.constraints[0]
    assert measured(model.drive({first.id: 7}).model, *first.on) == pytest.approx(7)


def test_a_refusal_names_what_is_at_fault(part):
    part.add("distance", "F2", "F10", value=4, id="again")
    with pytest.raises(flexion.Refusal, match="again") as caught:
        part.drive()
    assert isinstance(caught.value, flexion.Error) and caught.value.kind == "refused"
    assert set(caught.value.constraints) == {"C20", "depth", "again"}


@pytest.mark.parametrize(
    ("work", "kind", "words"),
    [
        (lambda model: model.drive(nocth=4), "invalid", "notch"),
        (lambda model: model.drive(notch="4°"), "invalid", "angle"),
        (lambda model: model.drive(notch=None), "invalid", "number"),
        (lambda model: model.drive(notch=float("inf")), "invalid", "inf"),
        (lambda model: model.drive(4), "invalid", "dict"),
        (lambda model: model.set({7: 4}), "invalid", "text"),
        (lambda model: model.set(notch=4, depth="gap"), "invalid", "gap"),
        (lambda model: model.drive(notch=4, progress=lambda fraction: False), "cancelled", "cancelled"),
        (lambda model: model.write("/no/such/folder/new.step"), "io", "/no/such/folder"),
    ],
)
def test_bad_input_is_no_refusal(part, work, kind, words):
    before = part.constraint_text()
    with pytest.raises(flexion.Error, match=words) as caught:
        work(part)
    assert caught.value.kind == kind and part.constraint_text() == before
