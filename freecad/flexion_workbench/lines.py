"""Finds and moves whole lines of a constraint text. What they say is for the library to read."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Iterable

if TYPE_CHECKING:
    from flexion import Constraint

    from .library import Model

_COMMENT = re.compile(r"#|//")
_CONSTRAINT = re.compile(r"(?!\s*ignore\s*\()[^=(]*\(", re.IGNORECASE)
_LABEL = re.compile(r"^[^=(#]*[.:]\s*")
# It keeps the place of a line, and no text holds it.
_DELETED = "\0"


def code_of(line: str) -> str:
    return _COMMENT.split(line, maxsplit=1)[0]


def names_in(code: str) -> list[str]:
    return re.findall(r"[^\W\d]\w*", code)


def call_of(type: str, on: Iterable[str]) -> str:
    return f"{type.title().replace('_', '')}({', '.join(on)})"


def text_of(model: Model) -> str:
    return model.constraint_text().rstrip("\n")


class Lines:
    """A model's constraint text, whose lines can be reached by their constraints' ids."""

    def __init__(self, model: Model) -> None:
        self._lines = text_of(model).split("\n")
        places = [index for index, line in enumerate(self._lines) if _CONSTRAINT.match(code_of(line))]
        self._places = {own.id: place for own, place in zip(model.constraints, places)}

    def __getitem__(self, id: str) -> str:
        return self._lines[self._places[id]]

    def __setitem__(self, id: str, line: str) -> None:
        self._lines[self._places[id]] = line

    def __str__(self) -> str:
        return "\n".join(line for line in self._lines if line != _DELETED)

    def delete(self, id: str) -> None:
        self._lines[self._places.pop(id)] = _DELETED

    def restore(self, id: str, line: str) -> None:
        """Puts a constraint back in place of the comment that says that it was dropped, or else at the end."""
        # Its label may have gone to another constraint since.
        free = _LABEL.sub("", line) if id in self._places else line
        comments = (index for index, own in enumerate(self._lines) if own.startswith(f"# {id} was dropped "))
        place = next(comments, len(self._lines))
        self._lines[place : place + 1] = [free]
        self._places.setdefault(id, place)

    def mark_inferred(self, constraint: Constraint) -> None:
        if not constraint.inferred:
            self[constraint.id] = code_of(self[constraint.id]) + " inferred"

    def delete_if_unused(self, parameter: str) -> None:
        mentions = [index for index, line in enumerate(self._lines) if parameter in names_in(code_of(line))]
        if len(mentions) == 1:
            self._lines[mentions[0]] = _DELETED
