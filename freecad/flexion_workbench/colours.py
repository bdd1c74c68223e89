"""Colours a solid's faces by their status, or by rigid part.

The colours go into the scene graph, ahead of the node that draws the faces. The object's own are never
touched, so they cannot be lost to a save, an undo or a crash.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Tuple

from pivy import coin

from .selection import displayed

if TYPE_CHECKING:
    from flexion import Report

Colour = Tuple[int, int, int]

_MAIN = (190, 199, 209)
_IGNORED = (245, 245, 245)
# Okabe and Ito's palette for colour-blind readers, without its green, which FreeCAD selects in.
_OTHERS = ((230, 159, 0), (86, 180, 233), (204, 121, 167), (0, 114, 178), (213, 94, 0), (240, 228, 66))
STATUS_COLOURS = {"dimensioned": _MAIN, "incomplete": _OTHERS[0], "conflict": (190, 30, 90)}


def part_colour(index: int) -> Colour:
    return _OTHERS[(index - 1) % len(_OTHERS)] if index else _MAIN


def by_status(report: Report) -> dict[str, Colour]:
    return {face: STATUS_COLOURS[status] for face, status in report.statuses.items()}


def by_part(report: Report) -> dict[str, Colour]:
    return {name: part_colour(index) for index, part in enumerate(report.parts) for name in part.entities}


class Paint:
    def __init__(self, target: Any, by_face: dict[str, Colour]) -> None:
        colours = [by_face.get(f"F{index + 1}", _IGNORED) for index in range(target.Shape.countElement("Face"))]
        material, binding = coin.SoMaterial(), coin.SoMaterialBinding()
        material.diffuseColor.setValues(0, len(colours), [[value / 255 for value in colour] for colour in colours])
        for inherited in ("ambientColor", "specularColor", "emissiveColor", "shininess", "transparency"):
            getattr(material, inherited).setIgnored(True)
        binding.value = coin.SoMaterialBinding.PER_PART
        self._node = coin.SoGroup()
        self._node.addChild(material)
        self._node.addChild(binding)
        self._parent = None
        path = _own_faces(displayed(target).ViewObject.RootNode)
        if path is not None:
            self._parent, index = path
            # The object may be deleted before the paint is removed.
            self._parent.ref()
            self._parent.insertChild(self._node, index)

    def remove(self) -> None:
        if self._parent is not None:
            self._parent.removeChild(self._node)
            self._parent.unref()
            self._parent = None


def _own_faces(root: Any) -> tuple[Any, int] | None:
    """The parent of the node that draws the faces, and its index there. Objects inside this one have roots too."""
    search = coin.SoSearchAction()
    search.setType(coin.SoType.fromName("SoBrepFaceSet"))
    search.setInterest(coin.SoSearchAction.ALL)
    search.setSearchingAll(True)
    search.apply(root)
    for path in search.getPaths():
        if not any(path.getNode(depth).isOfType(root.getTypeId()) for depth in range(1, path.getLength())):
            return path.getNodeFromTail(1), path.getIndexFromTail(0)
    return None
