"""The Python package on files. Hosts' shapes are in test_wheel.py and test_freecad.py."""

import copy
import dataclasses
import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import flexion
from support import CASES, PARTS, ROOT, run


@pytest.fixture
def bracket():
    model = flexion.Model.from_file(PARTS / "bracket.step")
    model.add_constraint_file(PARTS / "bracket.gcs")
    return model


@pytest.fixture
def edited(bracket):
    return bracket.update(flexion.Model.from_file(PARTS / "bracket-edited.step"))


@pytest.mark.parametrize("path", sorted(CASES.glob("*/*.json")), ids=lambda path: path.stem)
def test_the_dataclasses_hold_what_the_json_does(path):
    report = flexion.Model.from_file(path).analyze()
    written = json.loads(report.to_json())
    assert report.flexion == json.loads(path.read_text())["meta"]["expect"]["flexion"]
    for name in (
        "state",
        "dof",
        "nominal_dof",
        "redundancy",
        "removable",
        "consistent",
        "singular",
        "converged",
        "complete",
    ):
        assert getattr(report, name) == written[name]
    for name in ("groups", "parts", "bridging", "violated", "motions"):
        assert len(getattr(report, name)) == len(written[name])
        for result, record in zip(getattr(report, name), written[name]):
            assert record.items() <= dataclasses.asdict(result).items()


def test_update_then_suggest_and_repair(edited):
    assert [change.before.id for change in edited.changes if change.kind == "delete"] == ["C9", "C10", "C12"]
    report = edited.model.analyze()
    assert report.state == "under- and over-constrained"
    assert report.groups == [flexion.Group(["C3", "C6", "C7"], "relation")]
    assert [move.kind for move in report.motions[0].moves] == ["slide", "turn", "turn"]
    assert "F11 slides along its normal" in str(report)

    by_hand = copy.copy(edited.model)
    while suggestions := by_hand.analyze().suggest(1):
        by_hand.apply(suggestions[0])
    assert by_hand.analyze().state == "well-constrained"
    assert edited.model.repair().model.constraints == by_hand.constraints
    assert edited.model.analyze() == report


def test_an_explicit_map(bracket):
    update = bracket.update(bracket, faces=[(f"F{number}", f"F{number}") for number in range(1, 39)])
    assert update.new_faces == ["F39"]
    assert bracket.update(bracket, faces=[]).model.constraints == []


def test_constraints_are_added_changed_and_questioned(bracket):
    report = bracket.analyze()
    assert report.is_redundant("distance", "F3", "F26")
    assert report.probe("distance", "F3", "F26").group == ["C15", "C16"]
    assert report.is_rigid(["F1", "Face39"])
    assert "Distance(F3, F26) = 42" in map(str, bracket.fitting_constraints("F3", "F26"))

    assert bracket.add("distance", "F3", "F26", value=43, id="far") == "far"
    assert bracket.analyze().violated == [flexion.Violation("far", 43, pytest.approx(42), "mm")]
    bracket.set_value("far", None)
    bracket.set_locked("far")
    assert bracket.constraint_text().endswith("far. Distance(F3, F26) locked\n")
    bracket.remove("far")
    assert flexion.Model.from_json(bracket.to_json()).analyze(method="dense").state == "well-constrained"


def test_features_say_what_they_lack(bracket):
    written = json.loads(bracket.analyze().to_json())["features"]
    assert [dataclasses.asdict(feature) for feature in bracket.analyze().features] == [
        {"part": None, **own} for own in written
    ]
    bracket.remove("C17")
    (pocket,) = [feature for feature in bracket.analyze().features if feature.missing]
    statuses = bracket.analyze().statuses
    (loose,) = [face for face, status in statuses.items() if status != "dimensioned"]
    assert loose in pocket.faces and statuses[loose] == "incomplete" and len(statuses) == len(bracket.entities)
    assert (pocket.kind, pocket.status) == ("pocket", "incomplete") and "F37" in pocket.faces


def test_infer_and_relations():
    model = flexion.Model.from_file(PARTS / "bracket.step")
    related = model.copy()
    related.add_relations()
    assert related.add_pmi() == []
    assert related.constraints and all(constraint.inferred for constraint in related.constraints)
    model.add_constraints(model.infer())
    report = model.analyze()
    assert report.state == "well-constrained"
    assert [entity.id for entity in report.solved] == [entity.id for entity in model.entities]


@pytest.mark.parametrize(
    ("work", "kind", "words"),
    [
        (lambda model: flexion.Model.from_file("missing.step"), "io", "missing.step"),
        (lambda model: flexion.Model.from_file(None), "invalid", "path"),
        (lambda model: flexion.Model.from_shape(42), "invalid", "shape"),
        (lambda model: flexion.Model("part.step"), "invalid", "from_file"),
        (lambda model: model.add_constraints("Par(F1, F10)\nPer(F1, F99)"), "invalid", "line 2"),
        (lambda model: model.add_constraints("Par(F1, F10)\0Per(F1, F3)"), "invalid", "zero byte"),
        (lambda model: model.add_constraints(7), "invalid", "text"),
        (lambda model: model.add("distance", "F1", "F10", value="ten"), "invalid", "number"),
        (lambda model: model.add("distance", 1, 10), "invalid", "names"),
        (lambda model: model.analyze().parts[0].faces, "invalid", "names"),
    ],
)
def test_every_failure_is_one_exception(bracket, work, kind, words):
    before = bracket.constraint_text()
    with pytest.raises(flexion.Error, match=words) as caught:
        work(bracket)
    assert caught.value.kind == kind
    assert bracket.constraint_text() == before


@pytest.mark.parametrize(
    "work",
    [
        lambda model, **stop: flexion.Model.from_file(PARTS / "bracket.step", **stop),
        lambda model, **stop: flexion.Model.from_file(ROOT / "tests/release/files/plate.step").add_pmi(**stop),
        lambda model, **stop: model.update(model, **stop),
        lambda model, **stop: model.update(model, faces=[], **stop),
        lambda model, **stop: model.analyze().suggest(**stop),
        lambda model, **stop: model.analyze().find_features(**stop),
        lambda model, **stop: model.write("never.step", **stop),
        *(getattr(flexion.Model, name) for name in ("add_relations", "analyze", "infer", "repair", "drive")),
    ],
)
def test_every_long_call_can_be_cancelled(bracket, work):
    bracket.remove("C4")
    before = bracket.constraint_text()
    with pytest.raises(flexion.Error) as caught:
        work(bracket, progress=lambda fraction: False)
    assert caught.value.kind == "cancelled" and bracket.constraint_text() == before


def test_an_exception_in_a_progress_callback_comes_through(bracket):
    with pytest.raises(ZeroDivisionError):
        bracket.analyze(progress=lambda fraction: 1 / 0)


def test_threads_may_share_a_model(bracket):
    def work(number):
        bracket.remove(bracket.add("parallel", "F1", "F10", id=f"extra{number}"))
        return bracket.analyze().flexion

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(work, range(200))) == {0}


def test_a_missing_library_says_how_to_install_it():
    code = "import flexion; flexion.version()"
    output = run(sys.executable, "-c", code, status=1, PYTHONPATH=ROOT / "python", FLEXION_LIBRARY="/no/such.so")
    assert "pip install" in output
