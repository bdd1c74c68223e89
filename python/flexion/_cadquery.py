"""What CadQuery keeps shapes in: a Workplane and an Assembly."""

from __future__ import annotations

import re
from importlib import import_module
from typing import Any, Iterator

from ._library import Error
from ._ocp import OcpShape, children_of, distinct, part_name, read_brep
from ._shapes import Shape

#: As `Assembly.constrain` takes it: "bolt@faces@>Z", or "bolt?tag@faces@>Z".
_QUERY = re.compile(r"\s*([^@?]+?)\s*(?:\?\s*([^@]+?)\s*)?@\s*(faces|edges|vertices)\s*@(.+)")
#: CadQuery gives this to a node that has no name.
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def shape_in(workplane: Any) -> Any:
    """The latest solids or shells of a chain of steps, or else its faces. Raises ValueError if it has none."""
    cq = import_module("cadquery")
    try:
        solids = workplane.findSolid()
    except ValueError:
        solids = None
    faces: list[Any] = []
    while workplane is not None:
        held = [own for own in workplane.vals() if isinstance(own, cq.Shape) and own.Faces()]
        if any(own.Solids() for own in held):
            break
        # A solid's own shell is only a selection from it.
        if {shell for own in held for shell in own.Shells()} - set(solids.Shells() if solids else ()):
            return held[0] if len(held) == 1 else cq.Compound.makeCompound(held)
        faces = faces or held
        workplane = workplane.parent
    if solids is None and not faces:
        raise ValueError
    return solids or cq.Compound.makeCompound(faces)


class AssemblyShape(OcpShape):
    """An Assembly as its `toCompound`: each node is a compound of its own shapes and then its children."""

    def __init__(self, assembly: Any) -> None:
        compound = _compound_of(assembly, {})
        # A copy, for the caller's can be changed in place.
        self._assembly = _filled(assembly, compound.wrapped, None)
        self._placed = dict(_placed(self._assembly, self._assembly.loc))
        # The user picks faces from the parts, or from the assembly's own `toCompound`.
        places, theirs = list(self._placed.values()), [place for _, place in _placed(assembly, assembly.loc)]
        places += [ours * own.inverse for ours, own in zip(places, theirs)]
        super().__init__(compound, placements=[place.wrapped for place in places])

    def like(self, brep: str) -> Shape:
        return AssemblyShape(_filled(self._assembly, read_brep(brep), {}))

    def native(self) -> Any:
        return _filled(self._assembly, self._shape, None)

    def structure(self) -> dict[str, Any]:
        paths = {node: path for path, node in self._assembly.objects.items() if not _UUID.search(path)}
        instances: dict[tuple[Any, ...], list[str]] = {}
        for node in self._placed:
            if node.shapes and not _UUID.fullmatch(node.name):
                instances.setdefault(tuple(node.shapes), []).append(node.name)

        def described(node: Any) -> dict[str, Any]:
            return {
                "part": part_name(instances.get(tuple(node.shapes), [_UUID.sub("", node.name)])),
                "name": paths.get(node),
                "color": node.color and node.color.toTuple(),
                "children": [{} for _ in node.shapes] + [described(child) for child in node.children],
            }

        return described(self._assembly)

    def names_in(self, text: str) -> list[str]:
        query = _QUERY.fullmatch(text)
        if not query:
            return [text]
        name, tag, kind, selector = query.groups()
        node = self._assembly.objects.get(name)
        if node is None or node.obj is None:
            raise Error(f"{text}: the assembly has no part called {name}")
        start = node.obj if tag and hasattr(node.obj, "vals") else import_module("cadquery").Workplane().add(node.obj)
        try:
            selected = getattr(start, kind)(selector, tag=tag).vals()
        except Exception as error:
            raise Error(f"{text}: {error}") from None
        if not selected:
            raise Error(f"{text} selects nothing")
        return [self.name_of(member.moved(self._placed[node])) for member in selected]


def _compound_of(node: Any, parts: dict[tuple[Any, ...], Any]) -> Any:
    """As `toCompound`, but instances share one compound, and so are one product in a STEP file."""
    cq = import_module("cadquery")
    make, location = cq.Compound.makeCompound, cq.Location(distinct(node.loc.wrapped))
    if node.children:
        return make(node.shapes + [_compound_of(child, parts) for child in node.children]).moved(location)
    # A product has one colour.
    key = (node.color and node.color.toTuple(), *node.shapes)
    return parts.setdefault(key, make(node.shapes)).moved(location)


def _placed(node: Any, place: Any) -> Iterator[tuple[Any, Any]]:
    """Each node, and its location in the whole."""
    yield node, place
    for child in node.children:
        yield from _placed(child, place * child.loc)


def _filled(node: Any, compound: Any, parts: dict[tuple[Any, ...], Any] | None) -> Any:
    """An Assembly with the names and colours of `node`, and the locations of `compound`.

    With `parts` it takes the compound's shapes too, and keeps them there so that instances share one object.
    """
    cq = import_module("cadquery")
    members = [cq.Shape.cast(member) for member in children_of(compound)]
    count = len(node.shapes)
    if len(members) != count + len(node.children):
        raise Error(f"the drive changed the number of shapes in {node.name}; drive the assembly's `toCompound()`")
    part, shapes, location = node.obj, tuple(members[:count]), cq.Location(compound.Location())
    if parts is not None and len(members) == count == 1:
        # A drive moves a component by its shape's location. In an Assembly that belongs to the node.
        was = node.shapes[0].location()
        location, shapes = location * shapes[0].location() * was.inverse, (shapes[0].located(was),)
    if parts is not None and shapes:
        part = parts.setdefault(shapes, part.newObject(shapes) if hasattr(part, "vals") else shapes[0])
    filled = type(node)(part, location, node.name, node.color, metadata=node.metadata)
    filled.material = getattr(node, "material", None)
    for child, member in zip(node.children, members[count:]):
        filled.add(_filled(child, member.wrapped, parts))
    return filled
