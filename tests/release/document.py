"""Opens a document that the first release saved, and uses its scripting API. Run in FreeCAD by test_release.py."""

from pathlib import Path

import FreeCAD
import Part

import flexion
from flexion_workbench import Constraints

FILES = Path(__file__).parent / "files"


def the_document_opens_whole():
    document = FreeCAD.openDocument(str(FILES / "part.FCStd"))
    constraints, held = Constraints(document.Part), document.Constraints
    typed = (FILES / "typed.gcs").read_text(encoding="utf-8")
    assert constraints.object == held and constraints.target == held.Target == document.Part
    assert held.Constraints == typed.splitlines() and constraints.model().constraint_text() == typed
    assert (held.Verdict, held.LastEdit) == ("well-constrained", [])

    document.Part.Shape = Part.read(str(FILES / "part-edited.brep"))
    document.recompute()
    assert held.Constraints == typed.replace("= 47", "= 45").splitlines()
    assert held.Verdict == "well-constrained" and "depth" in held.LastEdit[0]

    constraints.remove("depth")
    assert held.Verdict == "under-constrained"
    assert constraints.report().parts[1].faces[0].isEqual(constraints.model().named("F10"))
    constraints.apply(constraints.report().suggest(1)[0])
    id, repeated = constraints.add("distance", "Face5", "Face3")
    assert repeated == ["thickness"] and held.Verdict == "over-constrained"
    constraints.set_locked([id], True)
    assert [change.before.id for change in constraints.repair()] == ["thickness"]

    constraints.export_file("exported.gcs")
    constraints.infer()
    constraints.import_file("exported.gcs")
    model = constraints.model()
    model.remove(id)
    constraints.store(model, title="Loosen")
    constraints.add_text("Distance(F5, F3) = 10")
    assert held.Verdict == "well-constrained"

    shape = document.Part.Shape
    assert flexion.Model.from_shape(document.Part).name_of(shape.Faces[2]) == "F3"
