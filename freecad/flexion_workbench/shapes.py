"""From FreeCAD's objects to models of their shapes."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import FreeCAD
import Part

from .library import Error, Model


def owner(shown: Any) -> Any:
    """A body stands for its last feature, so that its constraints follow the features that are added."""
    body = shown.getParentGeoFeatureGroup()
    return body if getattr(body, "Tip", None) == shown else shown


def shape_of(target: Any) -> Any:
    """Without its placement, for moving a part is no edit."""
    if not isinstance(getattr(target, "Shape", None), Part.Shape) or target.Shape.isNull():
        raise Error(f"{target.Label} has no shape")
    shape = Part.Shape(target.Shape)
    shape.Placement = FreeCAD.Placement()
    return shape


def are_one(first: Any, second: Any) -> bool:
    return not first.isNull() and bool(first.isPartner(second)) and first.Orientation == second.Orientation


class _Key:
    def __init__(self, shape: Any) -> None:
        self.shape = shape

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and are_one(self.shape, other.shape)

    def __hash__(self) -> int:
        # A shape's own hash depends on its placement.
        return 0


@lru_cache(maxsize=6)
def _read(key: _Key) -> Model:
    return Model.from_shape(key.shape)


def bare_model(shape: Any) -> Model:
    """A model with no constraints. It is shared, so copy it to change it."""
    return _read(_Key(shape))
