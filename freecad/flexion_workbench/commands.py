"""The toolbar's commands."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, Callable

import FreeCAD
import FreeCADGui

from . import actions
from .library import Error, Model, icon
from .panel import find_panel, open_panel, show_panel
from .selection import only_visible_solid, selected
from .shapes import bare_model, shape_of

_TYPES = {
    "distance": "Hold the distance between two planes, axes or points",
    "distance_along": "Hold the distance between two axes or points along a third face or edge, which is selected last",
    "angle": "Hold the angle between two planes or axes",
    "parallel": "Hold two planes or axes parallel",
    "perpendicular": "Hold two planes or axes at a right angle",
    "coincident": "Hold a plane, an axis or a point on another",
    "coaxial": "Hold two round faces or edges on one axis",
    "concentric": "Hold two centres together",
    "tangent": "Hold a round face tangent to another face",
    "length": "Hold the length of a straight edge",
    "radius": "State the radius of a round face or edge",
    "diameter": "State the diameter of a round face or edge",
    "equal_radius": "Hold two radii equal",
    "symmetric": "Hold two faces mirrored in a plane, which is selected last",
    "aligned": "Hold two axes or points level along a third face or edge, which is selected last",
    "centered": "Hold the first selected midway between the last two",
    "angle_about": "Hold the angle between two holes or faces about an axis, which is selected last",
    "edge_distance": "Hold the edge between the first two selected faces at its distance from the third",
    "chamfer": "Hold the first selected face as a chamfer between the other two",
    "fillet": "Hold the first selected face as a fillet between the other two",
    "rigid": "Make the first selected face move as one body with the others",
    "fixed": "Tie a face to the ground",
}


@dataclass
class _Command:
    title: str
    icon: str
    hint: str
    Activated: Callable[[], object]
    IsActive: Callable[[], bool]

    def GetResources(self) -> dict[str, str]:
        return {"MenuText": self.title, "ToolTip": self.hint, "Pixmap": icon(self.icon)}


@lru_cache(maxsize=1)
def _fitting(model: Model, names: tuple[str, ...]) -> set[str]:
    try:
        return {constraint.type for constraint in model.fitting_constraints(*names)}
    except Error:
        return set()


def _fits(type: str) -> bool:
    """FreeCAD asks several times a second."""
    target, names = selected()
    try:
        return bool(names) and type in _fitting(bare_model(shape_of(target)), tuple(names))
    except Error:
        # Left enabled, so that a click can say what is wrong.
        return True


def _are_faces() -> bool:
    names = selected()[1]
    return bool(names) and all(name.startswith("Face") for name in names)


def _are_one_or_two_faces() -> bool:
    return _are_faces() and len(selected()[1]) <= 2


def _has_document() -> bool:
    return FreeCAD.ActiveDocument is not None


def _target() -> Any:
    panel = find_panel()
    shown = panel.target if panel is not None else None
    is_at_hand = shown is not None and shown.Document == FreeCAD.ActiveDocument
    return selected()[0] or (shown if is_at_hand else only_visible_solid())


def _on_selection(action: Callable[..., actions.Outcome], *arguments: str) -> None:
    target, names = selected()
    open_panel(target).run(action, *arguments, names)


def _set_dimension() -> None:
    target, names = selected()
    open_panel(target).edit_faces(names)


def _on_part(action: Callable[..., actions.Outcome]) -> None:
    panel = open_panel(_target())
    if panel.target is None:
        panel.refresh()
    else:
        panel.run(action)


def register() -> tuple[list[str], list[str]]:
    """Returns the names of the general commands, and of those that add a constraint."""
    hint = "Show whether the part is well-, under- or over-constrained"
    general = [_Command("Diagnose", "flexion", hint, lambda: show_panel(_target()), _has_document)]
    for title, (hint, action) in actions.FOR_PART.items():
        general.append(_Command(title, title, hint, partial(_on_part, action), _has_document))
    hint = "Type a new size for the selected face, or a new distance or angle between two"
    general.insert(2, _Command("Set dimension", "set_dimension", hint, _set_dimension, _are_one_or_two_faces))
    adding = [
        _Command(
            type.replace("_", " ").capitalize(),
            type,
            hint,
            partial(_on_selection, actions.add, type),
            partial(_fits, type),
        )
        for type, hint in _TYPES.items()
    ]
    hint = "Leave the selected faces, such as fillets, out of the diagnosis"
    adding.append(_Command("Ignore", "ignore", hint, partial(_on_selection, actions.ignore), _are_faces))
    return [_add(command) for command in general], [_add(command) for command in adding]


def _add(command: _Command) -> str:
    name = "Flexion_" + command.title.title().replace(" ", "")
    FreeCADGui.addCommand(name, command)
    return name
