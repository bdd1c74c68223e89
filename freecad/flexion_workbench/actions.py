"""What the buttons do, with their questions and their messages."""

from __future__ import annotations

import os
from typing import Callable, NamedTuple

import FreeCADGui

from .constraints import Constraints
from .qt import QtWidgets
from .tree import Row

_FILTER = "Constraint files (*.gcs);;All files (*)"
_MOST_LISTED = 6


class Outcome(NamedTuple):
    text: str = ""
    is_warning: bool = False


def _listed(heading: str, lines: list[str]) -> str:
    more = [f"and {len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
    return "\n    ".join([heading, *lines[:_MOST_LISTED], *more])


def add(constraints: Constraints, type: str, names: list[str]) -> Outcome:
    id, repeated = constraints.add(type, *names)
    FreeCADGui.Selection.clearSelection()
    written = {constraint.id: str(constraint) for constraint in constraints.model().constraints}
    # A pitch between two holes repeats their parallelism, and is an ordinary dimension all the same.
    if repeated and not all(group.harmless for group in constraints.report().groups if id in group.constraints):
        return Outcome(_listed(f"{written[id]} is redundant. It repeats", [written[own] for own in repeated]), True)
    return Outcome(f"Added {written[id]}")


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
    constraints.remove(*chosen)
    FreeCADGui.Selection.clearSelection()
    return Outcome(_listed("Deleted", list(chosen.values())))


def lock(constraints: Constraints, rows: list[Row]) -> Outcome:
    chosen = [row.constraint for row in rows if row.constraint]
    constraints.set_locked([own.id for own in chosen], not all(own.locked for own in chosen))
    return Outcome()


def _may_replace(constraints: Constraints) -> bool:
    if constraints.object is None or not constraints.model().constraints:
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


def export_file(constraints: Constraints) -> Outcome:
    usual = _usual_path(constraints)
    path = QtWidgets.QFileDialog.getSaveFileName(FreeCADGui.getMainWindow(), "Export constraints", usual, _FILTER)[0]
    if not path:
        return Outcome()
    constraints.export_file(path)
    return Outcome(f"Exported {path}")


FOR_PART: dict[str, tuple[str, Callable[[Constraints], Outcome]]] = {
    "Infer": ("Write a complete set of constraints for the part", infer),
    "Repair": ("Add and delete constraints until nothing moves and nothing is said twice", repair),
    "Import": ("Replace the constraints with those of a file", import_file),
    "Export": ("Save the constraints as a file", export_file),
}
