"""From FreeCAD's objects to models of their shapes."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import FreeCAD
import Part

from .library import Error, Model

# In mm. A face's centre is integrated numerically, so it is less exact than the face's surface.
_CENTRE_TOLERANCE = 1e-3


def owner(shown: Any) -> Any:
    """What holds the constraints of an object that is shown.

    A link stands for its part. A body stands for its last feature, so that its constraints follow the features that
    are added.
    """
    shown = shown.getLinkedObject(True)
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


def are_congruent(first: Any, second: Any) -> bool:
    """Whether the faces' centres lie alike about their mean, wherever the two solids stand."""

    def spread(shape: Any) -> list[float]:
        centres = [face.CenterOfMass for face in shape.Faces]
        mean = sum(centres, FreeCAD.Vector()) / len(centres)
        return sorted(centre.distanceToPoint(mean) for centre in centres)

    ours, theirs = spread(first), spread(second)
    return len(ours) == len(theirs) and all(abs(a - b) < _CENTRE_TOLERANCE for a, b in zip(ours, theirs))


class Key:
    """A shape as the key of a cache."""

    def __init__(self, shape: Any) -> None:
        self.shape = shape

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and are_one(self.shape, other.shape)

    def __hash__(self) -> int:
        # A shape's own hash depends on its placement.
        return 0


@lru_cache(maxsize=12)
def _read(key: Key) -> Model:
    return Model.from_shape(key.shape)


def bare_model(shape: Any) -> Model:
    """A model with no constraints. It is shared, so copy it to change it."""
    return _read(Key(shape))
