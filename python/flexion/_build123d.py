"""What build123d keeps shapes in: a BuildPart, and a Compound with children."""

from __future__ import annotations

from importlib import import_module
from typing import Any, Iterator

from ._library import Error
from ._ocp import OcpShape, children_of, distinct, part_name, read_brep
from ._shapes import Shape


def placements_of(builder: Any) -> list[Any]:
    """A BuildPart works, and selects faces, at the origin. Its `part` is that work placed on each of its planes."""
    return [
        placed.wrapped.Location() * local.wrapped.Location().Inverted()
        for local in builder.part_local.solids()
        for placed in builder.part.solids()
        if placed.wrapped.IsPartner(local.wrapped)
    ]


def parts_of(shape: Any) -> list[Any]:
    """Any shape can have children, but only a Compound consists of them."""
    children = getattr(shape, "children", ())
    return list(children) if children and isinstance(shape, import_module("build123d").Compound) else []


class TreeShape(OcpShape):
    """A Compound whose children, with their labels and colours, are the components."""

    def __init__(self, root: Any) -> None:
        # A copy, for the caller's can be changed in place.
        self._root = _copied(root)
        origin = type(root.wrapped.Location())()
        super().__init__(self._root, placements=_placements(self._root, root, origin, origin))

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


def _placements(ours: Any, theirs: Any, our_parent: Any, their_parent: Any) -> Iterator[Any]:
    """What takes a face of one of the user's nodes, or of the whole, to our copy of that face."""
    place, their_place = our_parent * ours.wrapped.Location(), their_parent * theirs.wrapped.Location()
    yield from (place * theirs.wrapped.Location().Inverted(), place * their_place.Inverted())
    for child, their_child in zip(ours.children, theirs.children):
        yield from _placements(child, their_child, place, their_place)


def _like(node: Any, shape: Any, children: list[Any]) -> Any:
    """With the label and colour of `node`, and the location of OCP's `shape`."""
    if not children:
        return OcpShape(node).dressed(shape.Located(shape.Location()))
    compound = import_module("build123d").Compound(label=node.label, color=node.color, children=children)
    compound.wrapped.Location(shape.Location())
    return compound


def _copied(node: Any) -> Any:
    """It is made from the children: a compound does not notice when a joint moves one of them."""
    shape = node.wrapped.Located(distinct(node.wrapped.Location()))
    return _like(node, shape, [_copied(child) for child in parts_of(node)])


def _filled(node: Any, shape: Any) -> Any:
    """A tree like that of `node`, with the shapes and locations of OCP's `shape`."""
    members = children_of(shape) if node.children else []
    if len(members) != len(node.children):
        raise Error(f"the drive changed the number of shapes in {node.label or 'a compound'}")
    return _like(node, shape, [_filled(child, member) for child, member in zip(node.children, members)])
