"""The shapes of OCP, the binding of OpenCASCADE that CadQuery and build123d are built on."""

from __future__ import annotations

import io
import os
from importlib import import_module
from typing import Any, Iterable

from ._library import Error
from ._shapes import Shape


def _unwrapped(shape: Any) -> Any:
    return getattr(shape, "wrapped", shape)


class OcpShape(Shape):
    """CadQuery's and build123d's shapes wrap one of OCP's, which serves by itself too.

    `placements` are the locations at which it holds parts that the user made elsewhere, and may pick faces of.
    """

    def __init__(self, shape: Any, workplane: Any = None, placements: Iterable[Any] = ()) -> None:
        super().__init__()
        own = _unwrapped(shape)
        if own.IsNull():
            raise Error("the shape is null")
        self._shape = own.Located(own.Location())
        self._wrap = getattr(type(shape), "cast", lambda member: member)
        self._workplane = workplane
        self._placements = list(placements)
        # In build123d a compound of solids is a Part. Its subclasses, such as Box, are made from sizes.
        self._part = next((kind for kind in type(shape).__mro__ if kind.__name__ == "Part"), None)
        self._looks = {name: getattr(shape, name) for name in ("label", "color") if getattr(shape, name, None)}

    def brep(self) -> bytes:
        stream = io.BytesIO()
        oldest = import_module("OCP.TopTools").TopTools_FormatVersion.TopTools_FormatVersion_VERSION_1
        import_module("OCP.BRepTools").BRepTools.Write_s(self._shape, stream, False, False, oldest)
        return stream.getvalue()

    def like(self, brep: str) -> Shape:
        return OcpShape(self.dressed(read_brep(brep)), self._workplane)

    def native(self) -> Any:
        shape = self.dressed(self._shape.Located(self._shape.Location()))
        return shape if self._workplane is None else self._workplane.newObject([shape])

    def name_of(self, member: Any) -> str:
        if self.find(member) is None:
            placed = (self.find(_unwrapped(member).Moved(placement)) for placement in self._placements)
            names = list(dict.fromkeys(filter(None, placed)))
            if len(names) > 1:
                raise Error(f"its part is placed {len(names)} times, so it could be any of {', '.join(names)}")
            if names:
                return names[0]
        return super().name_of(member)

    def dressed(self, own: Any) -> Any:
        """OCP's shape in the host's class, with this one's label and colour."""
        shape = self._wrap(own)
        if self._part is not None:
            shape = self._part(shape.wrapped)
        for name, value in self._looks.items():
            setattr(shape, name, value)
        return shape

    def _list(self, letter: str) -> list[Any]:
        # The hosts' own lists leave out degenerate edges, which have numbers all the same.
        kind = {"F": "Face", "E": "Edge", "V": "Vertex"}[letter]
        wanted = getattr(import_module("OCP.TopAbs").TopAbs_ShapeEnum, f"TopAbs_{kind.upper()}")
        casts = import_module("OCP.TopoDS").TopoDS
        downcast = getattr(casts, f"{kind}_s", None) or getattr(casts, kind)
        explorer = import_module("OCP.TopExp").TopExp_Explorer(self._shape, wanted)
        seen: dict[int, list[Any]] = {}
        members = []
        while explorer.More():
            member = downcast(explorer.Current())
            alike = seen.setdefault(self._hash(member), [])
            if not any(map(member.IsSame, alike)):
                alike.append(member)
                members.append(self._wrap(member))
            explorer.Next()
        return members

    def _hash(self, member: Any) -> int:
        own = _unwrapped(member)
        return int(own.HashCode(2**31 - 1)) if hasattr(own, "HashCode") else hash(own.Located(own.Location()))

    def _are_same(self, first: Any, second: Any) -> bool:
        return bool(_unwrapped(first).IsSame(_unwrapped(second)))


def read_brep(text: str) -> Any:
    shape = import_module("OCP.TopoDS").TopoDS_Shape()
    builder = import_module("OCP.BRep").BRep_Builder()
    import_module("OCP.BRepTools").BRepTools.Read_s(shape, io.BytesIO(text.encode()), builder)
    return shape


def children_of(compound: Any) -> list[Any]:
    """As the compound holds them, without its own location."""
    walk, children = import_module("OCP.TopoDS").TopoDS_Iterator(compound, True, False), []
    while walk.More():
        children.append(walk.Value())
        walk.Next()
    return children


def distinct(location: Any) -> Any:
    """An equal location that is not the same one. A plate that was cut by its pin shares a face with it, and only
    distinct locations make that two faces."""
    return type(location)(location.Transformation())


def part_name(instance_names: list[str]) -> str:
    """The hosts name instances, and not their part. "pin_1" and "pin_2" are of "pin"; others go by the first."""
    stem = os.path.commonprefix(instance_names)
    is_whole_word = all(not name[len(stem) :][:1].isalpha() for name in instance_names) or not stem[-1:].isalpha()
    shared = stem.rstrip("0123456789_-.: ") if is_whole_word and len(set(instance_names)) > 1 else ""
    return shared or instance_names[0]
