"""Times the workbench inside FreeCAD's GUI, from a 1,000-face shape to the filled panel."""

from __future__ import annotations

import os
import statistics
import time
import traceback
from typing import Any, Callable

import FreeCAD
import FreeCADGui
import Part

from flexion_workbench import Constraints
from flexion_workbench.panel import show_panel
from flexion_workbench.qt import QtCore

HOLES = 994
REPEATS = 9


def drilled_plate() -> Any:
    rims = [
        Part.makeCircle(2, FreeCAD.Vector(10 + 10 * (hole % 32), 10 + 10 * (hole // 32), 0)) for hole in range(HOLES)
    ]
    wires = [Part.makePlane(330, 330).OuterWire, *map(Part.Wire, rims)]
    return Part.Face(wires, "Part::FaceMakerBullseye").extrude(FreeCAD.Vector(0, 0, 5))


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1e3 * (time.perf_counter() - start)


def measure() -> str:
    document = FreeCAD.newDocument()
    plate = document.addObject("Part::Feature", "Plate")
    plate.Shape = shape = drilled_plate()
    assert shape.countElement("Face") == 1000
    constraints = Constraints(plate)
    constraints.infer()
    # With a loose hole, the panel has parts to colour, motions and suggestions.
    constraints.remove(constraints.model().constraints[-1].id)
    panel = show_panel(plate)
    QtCore.QCoreApplication.processEvents()

    def diagnose() -> None:
        document.recompute()
        panel.refresh()
        panel.repaint()

    times, exports = [], []
    for _ in range(REPEATS):
        # A deep copy is a new shape, as an edit makes one: nothing that was kept for the last one serves.
        plate.Shape = shape.copy()
        # Recomputing the plate itself would only time FreeCAD's meshing of it.
        plate.purgeTouched()
        constraints.object.touch()
        times.append(milliseconds(diagnose))
        assert "under-constrained" in panel.verdict.text() and panel.tree.topLevelItemCount() >= 3
        assert constraints.object.Reference.isPartner(plate.Shape)
        # They take turns, so that a drift in the machine's speed reaches both.
        exports.append(milliseconds(shape.exportBrepToString))
    whole, text = statistics.median(times), statistics.median(exports)
    return f"1,000 faces to the filled panel: {whole:.0f} ms, {whole / text:.1f} times FreeCAD's own BREP export"


def main() -> None:
    try:
        os.write(1, f"\n{measure()}\n".encode())
        os._exit(0)
    except Exception:
        os.write(2, traceback.format_exc().encode())
        os._exit(1)


FreeCADGui.activateWorkbench("FlexionWorkbench")
QtCore.QTimer.singleShot(500, main)
