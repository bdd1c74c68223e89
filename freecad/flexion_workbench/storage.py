"""Keeps constraints in a document object's properties, where FreeCAD saves and undoes them."""

from __future__ import annotations

import json
import re
from contextlib import contextmanager
from typing import Any, Iterator

import FreeCAD
import Part

from .library import Error
from .shapes import Key, are_one
from .written import Waiting, Written

_OUTPUT = 8
# A document that held one of these would not open again.
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


class Stateless:
    """A proxy whose state is all in properties. FreeCAD's releases differ in which pair of methods they call."""

    def dumps(self) -> None:
        return None

    def loads(self, state: object) -> None:
        return None

    __getstate__ = dumps
    __setstate__ = loads


@contextmanager
def undo_step(document: Any, title: str) -> Iterator[None]:
    """Within a script's own transaction, the change is part of that."""
    if document.HasPendingTransaction or FreeCAD.getActiveTransaction():
        yield
        return
    document.openTransaction(title)
    try:
        yield
    except BaseException:
        document.abortTransaction()
        raise
    document.commitTransaction()


def check_format(saved: int, known: int) -> None:
    if saved > known:
        raise Error("These constraints were saved by a later release of flexion. Install that one.")


def add_output(held: Any, kind: str, name: str, hint: str, is_hidden: bool = False) -> None:
    """Adds a read-only property whose changes call for no recompute, unless it is there already."""
    if not hasattr(held, name):
        held.addProperty(kind, name, "Flexion", hint, _OUTPUT, True, is_hidden)


def add_storage(held: Any) -> None:
    held.addProperty("App::PropertyStringList", "Constraints", "Flexion", "The lines of its constraint file")
    add_output(held, "App::PropertyStringList", "LastEdit", "What the last edit did to the constraints")
    add_output(held, "Part::PropertyPartShape", "Reference", "The shape whose face numbers the constraints use", True)


def read(held: Any) -> Written:
    records = [json.loads(record) for record in getattr(held, "Waiting", [])]
    shapes = held.WaitingShapes.childShapes() if records else []
    waiting = tuple(
        Waiting(Written(Key(shape), record["text"]), tuple(record["ids"]), tuple(record["ignored"]))
        for shape, record in zip(shapes, records)
    )
    return Written(Key(held.Reference), "\n".join(held.Constraints), waiting)


def write(held: Any, written: Written) -> None:
    """Sets only what has changed, so that the rest stays out of the undo step."""
    lines = [_NOT_XML.sub(" ", line) for line in written.text.split("\n")]
    if lines != held.Constraints:
        held.Constraints = lines
    if not are_one(held.Reference, written.shape):
        held.Reference = written.shape
    if written.waiting != read(held).waiting:
        add_output(held, "App::PropertyStringList", "Waiting", "The constraints whose faces are absent", True)
        add_output(held, "Part::PropertyPartShape", "WaitingShapes", "The shapes that last had those faces", True)
        held.WaitingShapes = Part.Compound([own.source.shape for own in written.waiting])
        held.Waiting = [
            json.dumps({"text": own.source.text, "ids": own.ids, "ignored": own.ignored}) for own in written.waiting
        ]
