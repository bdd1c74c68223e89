"""Between FreeCAD's selection and flexion's names."""

from __future__ import annotations

import re
from typing import Any, Iterable

import FreeCAD
import FreeCADGui

from .feature import is_feature
from .shapes import owner

_ELEMENTS = {"F": "Face", "E": "Edge", "V": "Vertex"}


def selected() -> tuple[Any, list[str]]:
    """The one part that is selected, or None; and its selected faces, edges and vertices in the order picked."""
    picks = FreeCADGui.Selection.getSelectionEx()
    if len(picks) != 1:
        return None, []
    picked = picks[0].Object
    if is_feature(picked):
        return picked.Target, []
    if not picked.isDerivedFrom("Part::Feature"):
        return None, []
    return owner(picked), list(picks[0].SubElementNames)


def only_visible_solid() -> Any:
    """With one solid in view, there is no need to select it."""
    objects = FreeCAD.ActiveDocument.Objects if FreeCAD.ActiveDocument else []
    shown = {owner(own) for own in objects if own.isDerivedFrom("Part::Feature") and own.Visibility}
    solids = [own for own in shown if not own.Shape.isNull() and own.Shape.countElement("Solid")]
    return solids[0] if len(solids) == 1 else None


def displayed(target: Any) -> Any:
    """The object that draws the target's faces."""
    tip = getattr(target, "Tip", None)
    return target if tip is None or getattr(target.ViewObject, "DisplayModeBody", "") == "Tip" else tip


def select(target: Any, names: Iterable[str]) -> None:
    """A centre, such as `Center(F9)`, selects what it is the centre of."""
    found = re.findall(r"\b([FEV])(\d+)", " ".join(names))
    FreeCADGui.Selection.clearSelection()
    if found:
        elements = dict.fromkeys(_ELEMENTS[letter] + number for letter, number in found)
        FreeCADGui.Selection.addSelection(displayed(target), list(elements))
