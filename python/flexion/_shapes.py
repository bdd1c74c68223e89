"""A host's shape: its BREP text, and its own faces, edges and vertices by name.

No host is imported until one of its shapes is passed in.
"""

from __future__ import annotations

import io
import re
from abc import ABC, abstractmethod
from importlib import import_module
from typing import Any, Iterable

from ._library import Error

_NAME = re.compile(r"(f|face|e|edge|v|vertex)(\d+)", re.IGNORECASE)


class Shape(ABC):
    def __init__(self) -> None:
        self._members: dict[str, list[Any]] = {}
        self._names: dict[int, list[tuple[Any, str]]] = {}

    @abstractmethod
    def brep(self) -> str | bytes: ...

    @abstractmethod
    def like(self, brep: str) -> Shape:
        """Another shape of the same host."""

    @abstractmethod
    def native(self) -> Any:
        """As the host's own type, and free to be moved."""

    @abstractmethod
    def _list(self, letter: str) -> list[Any]:
        """The faces, edges or vertices, in TopExp::MapShapes order."""

    @abstractmethod
    def _hash(self, member: Any) -> int: ...

    @abstractmethod
    def _are_same(self, first: Any, second: Any) -> bool: ...

    def _listed(self, letter: str) -> list[Any]:
        if letter not in self._members:
            members = self._list(letter)
            for number, member in enumerate(members, 1):
                self._names.setdefault(self._hash(member), []).append((member, f"{letter}{number}"))
            self._members[letter] = members
        return self._members[letter]

    def named(self, name: str) -> Any:
        match = _NAME.fullmatch(name)
        members = self._listed(match[1][0].upper()) if match else []
        if not match or not 1 <= int(match[2]) <= len(members):
            raise Error(f"the shape has no {name}")
        return members[int(match[2]) - 1]

    def name_of(self, member: Any) -> str:
        try:
            key = self._hash(member)
        except (AttributeError, TypeError):
            raise Error(f"a {type(member).__name__} is not a face, an edge or a vertex") from None
        for letter in "FEV":
            self._listed(letter)
            for known, name in self._names.get(key, []):
                if self._are_same(known, member):
                    return name
        raise Error("this is not a face, an edge or a vertex of the model's shape")


class _FreeCadShape(Shape):
    def __init__(self, shape: Any) -> None:
        super().__init__()
        if shape.isNull():
            raise Error("the shape is null")
        # A shallow copy, for the caller's can be moved or replaced in place.
        self._shape = import_module("Part").Shape(shape)

    def brep(self) -> str:
        return str(self._shape.exportBrepToString())

    def like(self, brep: str) -> Shape:
        shape = import_module("Part").Shape()
        shape.importBrepFromString(brep, False)
        return _FreeCadShape(shape)

    def native(self) -> Any:
        return import_module("Part").cast_to_shape(self._shape)

    def _list(self, letter: str) -> list[Any]:
        return list(getattr(self._shape, {"F": "Faces", "E": "Edges", "V": "Vertexes"}[letter]))

    def _hash(self, member: Any) -> int:
        return int(member.hashCode())

    def _are_same(self, first: Any, second: Any) -> bool:
        return bool(first.isSame(second))


def _unwrapped(shape: Any) -> Any:
    return getattr(shape, "wrapped", shape)


class _OcpShape(Shape):
    """CadQuery's and build123d's shapes wrap one of OCP's, which serves by itself too."""

    def __init__(self, shape: Any, workplane: Any = None) -> None:
        super().__init__()
        own = _unwrapped(shape)
        if own.IsNull():
            raise Error("the shape is null")
        self._shape = own.Located(own.Location())
        self._wrap = getattr(type(shape), "cast", lambda member: member)
        self._workplane = workplane
        # In build123d a compound of solids is a Part. Its subclasses, such as Box, are made from sizes.
        self._part = next((kind for kind in type(shape).__mro__ if kind.__name__ == "Part"), None)
        self._looks = {name: getattr(shape, name) for name in ("label", "color") if getattr(shape, name, None)}

    def brep(self) -> bytes:
        stream = io.BytesIO()
        oldest = import_module("OCP.TopTools").TopTools_FormatVersion.TopTools_FormatVersion_VERSION_1
        import_module("OCP.BRepTools").BRepTools.Write_s(self._shape, stream, False, False, oldest)
        return stream.getvalue()

    def like(self, brep: str) -> Shape:
        shape = import_module("OCP.TopoDS").TopoDS_Shape()
        builder = import_module("OCP.BRep").BRep_Builder()
        import_module("OCP.BRepTools").BRepTools.Read_s(shape, io.BytesIO(brep.encode()), builder)
        return _OcpShape(self._dressed(shape), self._workplane)

    def native(self) -> Any:
        shape = self._dressed(self._shape.Located(self._shape.Location()))
        return shape if self._workplane is None else self._workplane.newObject([shape])

    def _dressed(self, own: Any) -> Any:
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


def adapt(shape: Any) -> Shape:
    """Takes a shape, or what holds one: a FreeCAD object, a CadQuery Workplane or a build123d BuildPart."""
    try:
        if hasattr(shape, "findSolid"):
            return _OcpShape(shape.findSolid(), workplane=shape)
        for holder in ("Shape", "part"):
            shape = getattr(shape, holder, shape)
        if hasattr(shape, "exportBrepToString"):
            return _FreeCadShape(shape)
        if hasattr(_unwrapped(shape), "IsSame"):
            return _OcpShape(shape)
    except (ValueError, AssertionError):
        raise Error("the shape is empty") from None
    raise Error(f"a {type(shape).__name__} is not a FreeCAD, CadQuery or build123d shape")


def required(shape: Shape | None) -> Shape:
    if shape is None:
        raise Error("the model was not made from a shape, so its entities go by names such as F3")
    return shape


def names_of(shape: Shape | None, operands: Iterable[Any]) -> list[str]:
    return [operand if isinstance(operand, str) else required(shape).name_of(operand) for operand in operands]
