"""Uses all of the first release's Python API but hosts' shapes, which document.py has. Run it in files/."""

import copy
import json
from pathlib import Path

import flexion
from flexion import Annotation, Bridge, Constraint, Entity, FaceMatch, Group, Model, Motion, Move, Part, Probe


def failure(work):
    try:
        work()
    except flexion.Error as error:
        return error.kind
    return None


def a_report_of_a_model_file():
    model = Model.from_json(Path("entities.json").read_text())
    assert model.units == "in"
    assert model.entities[10] == Entity("torus", "torus", [2, 2, 5], [0, 0, 1], 2, 0.25, None)
    assert model.constraints[3] == Constraint("C4", "distance", ["floor", "top"], 1, True, False)
    assert str(model.constraints[2]) == "C3. Angle(left, front) = 90°"

    report = model.analyze(method="dense", progress=lambda fraction: None)
    assert isinstance(report, flexion.Report) and report == model.analyze(method="dense")
    assert (report.state, report.flexion, report.redundancy) == ("under- and over-constrained", 1, 1)
    assert (report.dof, report.nominal_dof, report.consistent, report.singular) == (37, 36, False, False)
    (group,) = report.groups
    assert group == Group(["C4", "C5"], "conflict", group.miss, "in", False) and abs(group.miss - 0.5) < 1e-9
    assert (report.removable, report.warnings) == (["C5"], [])
    assert (report.parts[1], report.bridging) == (Part(["shelf"]), [Bridge("C6", [0, 1])])
    assert report.violated == [flexion.Violation("C5", 1.5, 1, "in")]
    slide = Move("slide", [0, 0, 1], [0, 0, 3], 0, "shelf")
    assert report.motions == [Motion(1, 0, report.motions[0].description, [slide])]
    assert [entity.id for entity in report.solved] == [entity.id for entity in model.entities]
    assert report.is_rigid(["floor", "cone"]) and report.is_redundant("distance", "top", "floor", value=1)
    assert report.probe("parallel", "shelf", "top") == Probe(2, 2, ["C6"], True)
    assert report.summary and "C5" in str(report) and "<canvas" in report.to_html()
    assert json.loads(report.to_json())["dof"] == 37 and json.loads(model.to_json())["meta"] == {"drawn": "by hand"}


def changes_to_a_part():
    model = Model.from_brep(Path("part.brep").read_bytes())
    model.add_constraint_file(Path("typed.gcs"))
    assert model.constraint_text() == Path("typed.gcs").read_text(encoding="utf-8")

    edited = Model.from_file("part-edited.brep", progress=lambda fraction: True)
    for faces in (None, [(f"F{number}", f"Face{number}") for number in range(1, 18)]):
        update = model.update(edited, faces=faces)
        assert isinstance(update, flexion.Update) and (update.new_faces, update.warnings) == ([], [])
        assert update.faces[9] == FaceMatch("F10", ["F10"], [])
        (change,) = update.changes
        assert change == flexion.Change("revalue", change.before, change.after, change.description, change.reason)
        assert (change.before.value, change.after.value) == (47, 45) and change.after in update.model.constraints

    loose = copy.deepcopy(model)
    loose.remove("depth")
    repair = loose.repair(progress=None)
    assert isinstance(repair, flexion.Repair) and repair.changes[0].kind == "add"
    assert repair.model.analyze().state == "well-constrained"
    (best,) = loose.analyze().suggest(limit=1)
    assert isinstance(best, flexion.Suggestion) and (best.flexion, best.redundancy) == (-3, 0)
    assert loose.apply(best) and loose.analyze().flexion == 0

    assert model.add("parallel", "F3", "F5", value=None, id="again") == "again"
    assert model.analyze().groups == [Group(["thickness", "again"], "relation")]
    model.set_locked("again", locked=True)
    model.set_value("thickness", 12)
    model.set_tolerance(length=3, radians=1e-5)
    assert model.constraints[-1].locked and model.analyze().violated == []
    assert "Distance(F3, F5) = 10" in map(str, model.fitting_constraints("F3", "F5"))


def pmi_relations_and_infer():
    model = Model.from_file(Path("plate.step"))
    inferred, smaller = model.copy(), copy.copy(model)
    model.set_free_sizes(free=True)
    first = model.add_pmi()[0]
    assert first == Annotation("PMI1", first.description, ["PMI1"], None)
    assert model.add_relations() is None
    inferred.add_constraints(inferred.infer(progress=None))
    assert model.analyze().state == inferred.analyze().state == "well-constrained"
    smaller.ignore("F8")
    assert len(smaller.entities) == 7

    assert failure(lambda: model.add_constraints("Parallel(F1, F99)")) == "invalid"
    assert failure(lambda: Model.from_file("missing.step")) == "io"
    assert failure(lambda: model.analyze(progress=lambda fraction: False)) == "cancelled"
    assert flexion.version()[0].isdigit()


a_report_of_a_model_file()
changes_to_a_part()
pmi_relations_and_infer()
print("program done")
