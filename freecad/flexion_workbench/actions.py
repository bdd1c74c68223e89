"""What the buttons do, with their questions and their messages."""

from __future__ import annotations

import os
from contextlib import contextmanager
from typing import Any, Callable, Iterator, NamedTuple

import FreeCADGui

from .constraints import Constraints
from .library import Progress
from .parametric import Parametric
from .qt import QtCore, QtWidgets
from .rows import Row
from .storage import undo_step

_FILTER = "Constraint files (*.gcs);;All files (*)"
_STEP_FILTER = "STEP files (*.step *.stp *.STEP *.STP);;All files (*)"
_MOST_LISTED = 6


class Outcome(NamedTuple):
    text: str = ""
    is_warning: bool = False
    #: The part for the panel to turn to.
    target: Any = None
    #: The ids of the dimensions to draw, in place of those that are.
    drawn: tuple[str, ...] = ()


@contextmanager
def _progress(title: str) -> Iterator[Progress]:
    """A bar with a Cancel button, which shows only if the work is slow."""
    dialog = QtWidgets.QProgressDialog(title, "Cancel", 0, 100, FreeCADGui.getMainWindow())
    dialog.setWindowModality(QtCore.Qt.WindowModal)
    dialog.setMinimumDuration(1000)
    dialog.setAutoReset(False)

    def proceed(fraction: float) -> bool:
        dialog.setValue(int(100 * fraction))
        return not dialog.wasCanceled()

    try:
        yield proceed
    finally:
        dialog.reset()
        dialog.deleteLater()


def make_parametric(constraints: Constraints) -> Outcome:
    with _progress("Inferring the design…") as progress:
        made = Parametric.make(constraints.target, progress=progress).object
    FreeCADGui.Selection.clearSelection()
    return Outcome("Double-click a dimension, or select one or two faces and type a value.", target=made)


def assume_relations(constraints: Constraints, is_assumed: bool) -> Outcome:
    constraints.assume_relations(is_assumed)
    return Outcome()


def _listed(heading: str, lines: list[str]) -> str:
    more = [f"and {len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
    return "\n    ".join([heading, *lines[:_MOST_LISTED], *more])


def add(constraints: Constraints, type: str, names: list[str]) -> Outcome:
    id, repeated = constraints.add(type, *names)
    FreeCADGui.Selection.clearSelection()
    written = {constraint.id: str(constraint) for constraint in constraints.model().constraints}
    # A pitch between two holes repeats their parallelism, and is an ordinary dimension all the same.
    if repeated and not all(group.harmless for group in constraints.report().groups if id in group.constraints):
        text = _listed(f"{written[id]} is redundant. It repeats", [written[own] for own in repeated])
        return Outcome(text, is_warning=True, drawn=(id, *repeated[:_MOST_LISTED]))
    return Outcome(f"Added {written[id]}", drawn=(id,))


def ignore(constraints: Constraints, names: list[str]) -> Outcome:
    constraints.add_text(f"Ignore({', '.join(names)})")
    FreeCADGui.Selection.clearSelection()
    return Outcome(_listed("Left out of the diagnosis:", names))


def apply(constraints: Constraints, rows: list[Row]) -> Outcome:
    suggestion = next(row.suggestion for row in rows if row.suggestion)
    constraints.apply(suggestion)
    FreeCADGui.Selection.clearSelection()
    return Outcome(f"Done: {suggestion.description}")


def delete(constraints: Constraints, rows: list[Row]) -> Outcome:
    chosen = {row.constraint.id: str(row.constraint) for row in rows if row.constraint}
    waiting = [row.waiting for row in rows if row.waiting]
    with undo_step(constraints.target.Document, "Delete constraints"):
        if chosen:
            constraints.remove(*chosen)
        if waiting:
            constraints.forget(*waiting)
    FreeCADGui.Selection.clearSelection()
    return Outcome(_listed("Deleted", [*chosen.values(), *map(str, waiting)]))


def lock(constraints: Constraints, rows: list[Row]) -> Outcome:
    chosen = [row.constraint for row in rows if row.constraint]
    constraints.set_locked([own.id for own in chosen], not all(own.locked for own in chosen))
    return Outcome()


def _may_replace(constraints: Constraints) -> bool:
    if not constraints.model().constraints and not constraints.waiting():
        return True
    box = QtWidgets.QMessageBox
    question = "This replaces the part's constraints. (Repair keeps them, and adds what is missing.)\n\nGo on?"
    return bool(box.question(FreeCADGui.getMainWindow(), "Flexion", question) == box.Yes)


def infer(constraints: Constraints) -> Outcome:
    if _may_replace(constraints):
        constraints.infer()
    return Outcome()


def repair(constraints: Constraints) -> Outcome:
    steps = [change.description for change in constraints.repair()]
    return Outcome(_listed("Repaired:", steps) if steps else "There is nothing to repair.")


def _usual_path(constraints: Constraints) -> str:
    return str(os.path.join(os.path.dirname(constraints.target.Document.FileName), f"{constraints.target.Name}.gcs"))


def import_file(constraints: Constraints) -> Outcome:
    folder = os.path.dirname(_usual_path(constraints))
    path = QtWidgets.QFileDialog.getOpenFileName(FreeCADGui.getMainWindow(), "Import constraints", folder, _FILTER)[0]
    if not path or not _may_replace(constraints):
        return Outcome()
    constraints.import_file(path)
    return Outcome(f"Imported {path}")


def load_pmi(constraints: Constraints) -> Outcome:
    folder, title = os.path.dirname(_usual_path(constraints)), "The STEP file that the part came from"
    path = QtWidgets.QFileDialog.getOpenFileName(FreeCADGui.getMainWindow(), title, folder, _STEP_FILTER)[0]
    if not path or not _may_replace(constraints):
        return Outcome()
    with _progress("Reading the dimensions…") as progress:
        annotations = constraints.import_pmi(path, progress=progress)
    unused = [f"{own.id}, {own.description}: {own.reason}" for own in annotations if own.reason]
    heading = f"Loaded {len(annotations) - len(unused)} of {len(annotations)} annotations."
    return Outcome(_listed(f"{heading} Not used:", unused) if unused else heading)


def export_file(constraints: Constraints) -> Outcome:
    usual = _usual_path(constraints)
    path = QtWidgets.QFileDialog.getSaveFileName(FreeCADGui.getMainWindow(), "Export constraints", usual, _FILTER)[0]
    if not path:
        return Outcome()
    constraints.export_file(path)
    return Outcome(f"Exported {path}")


FOR_PART: dict[str, tuple[str, Callable[[Constraints], Outcome]]] = {
    "Make parametric": ("Infer the part's design, and add a solid that its parameters drive", make_parametric),
    "Infer": ("Write a complete set of constraints for the part", infer),
    "Repair": ("Add and delete constraints until nothing moves and nothing is said twice", repair),
    "Load PMI": ("Replace the constraints with the AP242 dimensions of the part's STEP file", load_pmi),
    "Import": ("Replace the constraints with those of a file", import_file),
    "Export": ("Save the constraints as a file", export_file),
}
