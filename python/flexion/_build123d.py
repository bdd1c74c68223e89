"""What build123d keeps shapes in: a BuildPart, and a Compound with children."""

from __future__ import annotations

from importlib import import_module
from typing import Any, Iterator

from ._library import Error
from ._ocp import OcpShape, children_of, part_name, read_brep
from ._shapes import Shape


def placements_of(builder: Any) -> list[Any]:
    """A BuildPart works, and selects faces, at the origin. Its `part` is that work placed on each of its planes."""
    return [
        placed.wrapped.Location() * local.wrapped.Location().Inverted()
        for local in builder.part_local.solids()
        for placed in builder.part.solids()
        if placed.wrapped.IsPartner(local.wrapped)
    ]


class TreeShape(OcpShape):
    """A Compound whose children, with their labels and colours, are the components."""

    def __init__(self, root: Any) -> None:
        # A copy, for the caller's can be changed in place.
        self._root = _filled(root, root.wrapped)
        super().__init__(self._root, placements=_placements(self._root, self._root.wrapped.Location()))

    def like(self, brep: str) -> Shape:
        return TreeShape(_filled(self._root, read_brep(brep)))

    def native(self) -> Any:
        return _filled(self._root, self._shape)

    def structure(self) -> dict[str, Any]:
        def unplaced(node: Any) -> Any:
            return node.wrapped.Located(type(node.wrapped.Location())())

        instances: dict[int, list[Any]] = {}
        for node in self._root.descendants:
            instances.setdefault(self._hash(unplaced(node)), []).append(node)

        def described(node: Any) -> dict[str, Any]:
            alike = instances.get(self._hash(unplaced(node)), [])
            labels = [own.label for own in alike if own.label and own.wrapped.IsPartner(node.wrapped)]
            return {
                "part": part_name(labels or [node.label]),
                "name": node.label or None,
                "color": node.color and tuple(node.color),
                "children": [described(child) for child in node.children],
            }

        return described(self._root)


def _placements(node: Any, place: Any) -> Iterator[Any]:
    """Where each compound puts its children."""
    yield place
    for child in node.children:
        if child.children:
            yield from _placements(child, place * child.wrapped.Location())


def _filled(node: Any, shape: Any) -> Any:
    """A tree with the labels and colours of `node`, and the shapes and locations of OCP's `shape`."""
    if not node.children:
        return OcpShape(node).dressed(shape.Located(shape.Location()))
    members = children_of(shape)
    if len(members) != len(node.children):
        raise Error(f"the shapes in {node.label or 'a compound'} no longer match its children")
    children = [_filled(child, member) for child, member in zip(node.children, members)]
    filled = import_module("build123d").Compound(label=node.label, color=node.color, children=children)
    filled.wrapped.Location(shape.Location())
    return filled
