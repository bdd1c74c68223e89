"""Between FreeCAD's selection and flexion's names."""

from __future__ import annotations

import re
from typing import Any, Iterable, NamedTuple

import FreeCAD
import FreeCADGui

from .feature import is_feature
from .shapes import owner

_ELEMENTS = {"F": "Face", "E": "Edge", "V": "Vertex"}
# What `getSubObject` and `getSelectionEx` are asked for.
_AS_OBJECT, _AS_MATRIX, _WHOLE_PATHS = 1, 4, 0


class Instance(NamedTuple):
    """One place where a part is seen: an object at the top of the model tree, and the path down to the part or a link.

    It holds names, for the objects may be deleted.
    """

    document: str
    root: str
    path: str

    @property
    def object(self) -> Any:
        """The part or the link, or None if it is gone."""
        root = self._root()
        return root.getSubObject(self.path, _AS_OBJECT) if root and self.path else root

    def matrix(self) -> Any:
        """From the part's own coordinates to the view's."""
        return self._root().getSubObject(self.path, _AS_MATRIX)

    def _root(self) -> Any:
        document = FreeCAD.listDocuments().get(self.document)
        return document and document.getObject(self.root)


def _is_part(shown: Any) -> bool:
    return bool(shown.getLinkedObject(True).isDerivedFrom("Part::Feature"))


def selected() -> tuple[Any, list[str]]:
    """The one part that is selected, or None; and its selected faces, edges and vertices in the order picked."""
    picks = FreeCADGui.Selection.getSelectionEx()
    if len(picks) != 1:
        return None, []
    picked = picks[0].Object
    if is_feature(picked):
        return picked.Target, []
    if not _is_part(picked):
        return None, []
    # On a link array, a face's name starts with the number of its copy.
    return owner(picked), [name.rpartition(".")[2] for name in picks[0].SubElementNames if not name.endswith(".")]


def instance_of(target: Any, last: Instance | None) -> Instance:
    """Where the target is selected, or else where it last was, or else where it is seen."""
    for pick in FreeCADGui.Selection.getSelectionEx("", _WHOLE_PATHS):
        steps = "".join(pick.SubElementNames[:1]).split(".")[:-1]
        for depth in range(len(steps) + 1):
            found = Instance(pick.DocumentName, pick.ObjectName, "".join(f"{step}." for step in steps[:depth]))
            is_copy_next = steps[depth : depth + 1] and steps[depth].isdigit()
            if _shows(found, target) and not is_copy_next:
                return found
    if last is not None and _shows(last, target):
        return last
    links = [own for own in target.InList if own.Visibility and own.getLinkedObject(True) == target]
    top, path = (links[0] if links and not target.Visibility else target), ""
    while (group := top.getParentGeoFeatureGroup()) is not None:
        top, path = group, f"{top.Name}.{path}"
    return Instance(top.Document.Name, top.Name, path)


def _shows(instance: Instance, target: Any) -> bool:
    shown = instance.object
    return shown is not None and bool(shown.getLinkedObject(True) == target)


def only_visible_solid() -> Any:
    """With one solid in view, there is no need to select it."""
    objects = FreeCAD.ActiveDocument.Objects if FreeCAD.ActiveDocument else []
    shown = {owner(own) for own in objects if _is_part(own) and own.Visibility}
    solids = [own for own in shown if not own.Shape.isNull() and own.Shape.countElement("Solid")]
    return solids[0] if len(solids) == 1 else None


def displayed(target: Any) -> Any:
    """The object that draws the target's faces."""
    tip = getattr(target, "Tip", None)
    return target if tip is None or getattr(target.ViewObject, "DisplayModeBody", "") == "Tip" else tip


def select(target: Any, instance: Instance, names: Iterable[str]) -> None:
    """A centre, such as `Center(F9)`, selects what it is the centre of."""
    found = re.findall(r"\b([FEV])(\d+)", " ".join(names))
    path = instance.path + ("" if displayed(target) == target else f"{displayed(target).Name}.")
    FreeCADGui.Selection.clearSelection()
    for element in dict.fromkeys(_ELEMENTS[letter] + number for letter, number in found):
        FreeCADGui.Selection.addSelection(instance.document, instance.root, path + element)
