"""Which host a shape is from. No host is imported until one of its shapes is passed in."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ._build123d import TreeShape, parts_of, placements_of
from ._cadquery import AssemblyShape, shape_in
from ._library import Error
from ._ocp import OcpShape
from ._shapes import Shape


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


def adapt(shape: Any) -> Shape:
    """Takes a shape, or what holds one: a FreeCAD object, a CadQuery Workplane or Assembly, or a BuildPart."""
    try:
        # Asked of the type, for an Assembly offers its children as attributes.
        if hasattr(type(shape), "toCompound"):
            return AssemblyShape(shape)
        if hasattr(shape, "findSolid"):
            return OcpShape(shape_in(shape), workplane=shape)
        if getattr(shape, "part_local", None) is not None:
            return OcpShape(shape.part, placements=placements_of(shape))
        for holder in ("Shape", "part"):
            shape = getattr(shape, holder, shape)
        if hasattr(shape, "exportBrepToString"):
            return _FreeCadShape(shape)
        if hasattr(getattr(shape, "wrapped", shape), "IsSame"):
            return TreeShape(shape) if parts_of(shape) else OcpShape(shape)
    except (ValueError, AssertionError):
        raise Error("the shape is empty") from None
    raise Error(f"a {type(shape).__name__} is not a FreeCAD, CadQuery or build123d shape")
