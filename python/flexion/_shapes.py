"""A host's shape: its BREP text, and its own faces, edges and vertices by name."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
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

    def structure(self) -> dict[str, Any] | None:
        """An assembly's names and colours, as flexion_model_from_assembly takes them."""
        return None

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

    def find(self, member: Any) -> str | None:
        """The name of this very face, edge or vertex, if the shape has it."""
        try:
            key = self._hash(member)
        except (AttributeError, TypeError):
            raise Error(f"a {type(member).__name__} is not a face, an edge or a vertex") from None
        for letter in "FEV":
            self._listed(letter)
            for known, name in self._names.get(key, []):
                if self._are_same(known, member):
                    return name
        return None

    def name_of(self, member: Any) -> str:
        name = self.find(member)
        if name is None:
            raise Error("this is not a face, an edge or a vertex of the model's shape")
        return name

    def names_in(self, text: str) -> list[str]:
        """What an operand that is text stands for."""
        return [text]


def required(shape: Shape | None) -> Shape:
    if shape is None:
        raise Error("the model was not made from a shape, so its entities go by names such as F3")
    return shape


def names_of(shape: Shape | None, operands: Iterable[Any]) -> list[str]:
    """A selection, which is a list or a CadQuery Workplane, stands for all that it holds."""
    names = []
    for operand in operands:
        if isinstance(operand, str):
            names += shape.names_in(operand) if shape else [operand]
        elif isinstance(operand, (list, tuple)) or hasattr(operand, "vals"):
            selected = operand if isinstance(operand, (list, tuple)) else operand.vals()
            if not selected:
                raise Error("the selection is empty")
            names += names_of(shape, selected)
        else:
            names.append(required(shape).name_of(operand))
    return names


def only_name_of(shape: Shape | None, operand: Any) -> str:
    names = names_of(shape, [operand])
    if len(names) > 1:
        raise Error(f"the selection holds {', '.join(names)}, and only one is wanted")
    return names[0]
