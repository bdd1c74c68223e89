"""Which dimension a designer means by a row, a label or the selected faces, and which feature it belongs to."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Mapping, NamedTuple

from .library import Error, Model
from .parameters import Value, free_parameters, measured, unit_of, value_of

if TYPE_CHECKING:
    from flexion import Constraint, Drawing, Feature

#: The kinds of feature that share out the faces, in the order in which each is dimensioned from those before it.
FEATURE_KINDS = ("body", "boss", "pocket", "slot", "hole", "chamfer", "fillet")

# Each in the order of preference.
_SIZES: tuple[str, ...] = ("fillet", "chamfer", "minor_radius", "diameter", "radius", "half_angle")
_BETWEEN: tuple[str, ...] = ("distance", "angle")


class Dimension(NamedTuple):
    """Something to type a value for: a parameter, a constraint's own number, or a dimension that is not there yet."""

    type: str
    on: tuple[str, ...]
    value: Value
    id: str | None = None
    parameter: str | None = None
    uses: int = 1


def dimension_of(model: Model, constraint: Constraint) -> Dimension:
    """`bolt_circle / 2` is edited by way of `bolt_circle`."""
    on = tuple(constraint.on)
    for name, own in free_parameters(model).items():
        if constraint.id in own.used_by:
            return Dimension(constraint.type, on, value_of(own), constraint.id, name, len(own.used_by))
    value = measured(model, constraint)
    if value is None:
        raise Error(f"{constraint} has no value to change")
    return Dimension(constraint.type, on, value, constraint.id)


def dimension_by_id(model: Model, id: str) -> Dimension:
    constraint = next((own for own in model.constraints if own.id == id), None)
    if constraint is None:
        raise Error(f"{id} followed from the other dimensions, so the parametric solid does without it.")
    return dimension_of(model, constraint)


def dimension_on(model: Model, names: list[str]) -> Dimension:
    """Of one face, its size or else what locates it. Of two, the distance or else the angle between them."""
    faces = [name.replace("Face", "F") for name in names]
    if not 1 <= len(faces) <= 2 or not all(name.startswith("F") for name in faces):
        raise Error("Select one face or two.")
    valued = [own for own in model.constraints if own.value is not None]
    fitting = {own.type: own.value for own in model.fitting_constraints(*faces) if own.value is not None}
    if len(faces) == 2:
        stated = [own for own in valued if set(own.on[:2]) == set(faces)]
        new = next((type for type in _BETWEEN if type in fitting), None)
    else:
        new = next((type for type in _SIZES if type in fitting), None)
        stated = [own for own in valued if own.type in _SIZES and own.on[0] == faces[0]]
        if new is None:
            # A dimension names the face that it locates second.
            stated += [own for place in (1, 0) for own in valued if own.on[place : place + 1] == faces]
        elif not stated:
            stated = _giving_size(model, valued, new, faces[0], fitting[new])
    if stated:
        return dimension_of(model, stated[0])
    if new is None and len(faces) == 1:
        raise Error(f"{names[0]} has no dimension of its own. Select a second face to measure from.")
    if new is None:
        raise Error(f"There is no distance or angle between {names[0]} and {names[1]}.")
    return Dimension(new, tuple(faces), Value(fitting[new], unit_of(new)))


def _giving_size(model: Model, valued: list[Constraint], type: str, face: str, size: float) -> list[Constraint]:
    """The dimension that stands on another face, such as a hole's other half."""
    group = model.analyze().probe(type, face).group
    sizes = [own for own in valued if own.id in group and own.type in _SIZES]
    factor = 2 if type == "diameter" and sizes and sizes[0].type != "diameter" else 1
    return sizes if len(sizes) == 1 and math.isclose(factor * (sizes[0].value or 0), size, rel_tol=1e-4) else []


def by_feature(features: list[Feature], dimensions: list[Constraint]) -> list[list[Constraint]]:
    """Each dimension goes to the later of the features that it stands between."""
    ranks = {
        face: (FEATURE_KINDS.index(feature.kind), index)
        for index, feature in enumerate(features)
        if feature.kind in FEATURE_KINDS
        for face in feature.faces
    }
    shares: list[list[Constraint]] = [[] for _ in features]
    for own in dimensions if ranks else []:
        faces = [name.replace("Center(", "").rstrip(")") for name in reversed(own.on[:2])]
        found = [ranks[face] for face in faces if face in ranks] or [min(ranks.values())]
        shares[max(found, key=lambda rank: rank[0])[1]].append(own)
    return shares


def distinct(dimensions: list[Constraint]) -> list[Constraint]:
    """Of those that have one expression, such as six holes' diameters, the first."""
    firsts: dict[str, Constraint] = {}
    for own in dimensions:
        firsts.setdefault(f"= {own.expression}" if own.expression else own.id, own)
    return list(firsts.values())


class Drawn(NamedTuple):
    """A model's constraints, and the drawings of those that are dimensions."""

    constraints: list[Constraint]
    drawings: Mapping[str, Drawing]

    def of(self, ids: list[str]) -> list[tuple[Constraint, Drawing]]:
        by_id = {own.id: own for own in self.constraints}
        return [(by_id[id], self.drawings[id]) for id in ids if id in by_id and id in self.drawings]


def caption(constraint: Constraint, drawing: Drawing, unnamed: str = "") -> str:
    """Such as "wall = 3 mm". `unnamed` stands for the name of a dimension that has none."""
    name = constraint.expression or unnamed
    return f"{name} = {drawing.label}" if name else drawing.label
