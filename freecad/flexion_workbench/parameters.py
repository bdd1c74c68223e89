"""A constraint text's parameters as FreeCAD's properties, which are in millimetres and degrees."""

from __future__ import annotations

import math
import re
from itertools import count
from typing import TYPE_CHECKING, Any, Mapping, NamedTuple

from .library import Error, Model
from .lines import names_in

if TYPE_CHECKING:
    from flexion import Constraint, Parameter

GROUP = "Parameters"

_MILLIMETRES = {"um": 1e-3, "mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "ft": 304.8}
# A Length would turn a negative value into 0 without a word.
_KINDS = {"mm": "App::PropertyDistance", "°": "App::PropertyAngle", "": "App::PropertyFloat"}
_RADIUS_SIGN = re.compile(r"^R(?=\s*[\d.])")
# Where an error lies in the text that `parse` makes, which the user has not seen.
_PLACE = re.compile(r"^(line \d+: )?parameter \w+: (`typed[^`]*`: )?")


class Value(NamedTuple):
    number: float
    #: "mm", "°", or "" for a plain number.
    unit: str

    def __str__(self) -> str:
        return f"{self.number:.12g}{' ' if self.unit == 'mm' else ''}{self.unit}"

    def is_close(self, number: float) -> bool:
        """To the twelve digits that a text holds."""
        return math.isclose(self.number, number, rel_tol=1e-11, abs_tol=1e-11)


def unit_of(type: str) -> str:
    return "°" if "angle" in type else "mm"


def parse(typed: str, unit: str) -> float:
    """Reads a value as a constraint file does, so `1 1/2 in` and `12,5` serve. A bare number is in `unit`."""
    model = Model.from_json('{"entities": [{"id": "P", "type": "point", "point": [0, 0, 0]}], "constraints": []}')
    try:
        model.add_constraints(f"typed = {_RADIUS_SIGN.sub('', typed)}\nconverted = typed + {Value(0, unit)}")
    except Error as error:
        kind = {"mm": "a length", "°": "an angle", "": "a number"}[unit]
        cause = str(error).splitlines()[0]
        raise Error(f"“{typed}” is not {kind}: {_PLACE.sub('', cause)}") from None
    return model.parameters["converted"].value


def free_parameters(model: Model) -> dict[str, Parameter]:
    """Those that some constraint depends on, and that depend on no other."""
    every = model.parameters
    return {name: own for name, own in every.items() if own.used_by and not every.keys() & names_in(own.expression)}


def value_of(parameter: Parameter) -> Value:
    if parameter.unit in _MILLIMETRES:
        return Value(parameter.value * _MILLIMETRES[parameter.unit], "mm")
    return Value(parameter.value, parameter.unit or "")


def values_of(model: Model) -> dict[str, Value]:
    return {name: value_of(own) for name, own in free_parameters(model).items()}


def settings(model: Model, numbers: Mapping[str, float]) -> dict[str, str]:
    """What `Model.drive` takes to give the parameters these values. Lengths keep the text's own unit."""
    changed = {}
    for name, own in free_parameters(model).items():
        value = value_of(own)
        if name in numbers and not value.is_close(numbers[name]):
            scale = _MILLIMETRES.get(own.unit or "")
            changed[name] = f"{numbers[name] / scale:.12g}" if scale else str(Value(numbers[name], value.unit))
    return changed


def measured(model: Model, constraint: Constraint) -> Value | None:
    """The constraint's value, stated or not. A relation has none."""
    number = constraint.value
    if number is None:
        fitting = model.fitting_constraints(*constraint.on)
        number = next((own.value for own in fitting if own.type == constraint.type), None)
    return None if number is None else Value(number, unit_of(constraint.type))


def define(model: Model, values: list[tuple[str, Value]]) -> list[str]:
    """Adds a parameter for each stem and value, and returns their names."""
    taken = {name.lower() for name in [*model.parameters, *(own.id for own in model.constraints)]}
    names = []
    for stem, _ in values:
        names.append(next(name for number in count(1) if (name := f"{stem}_{number}") not in taken))
        taken.add(names[-1])
    model.add_constraints("\n".join(f"{name} = {value}" for name, (_, value) in zip(names, values)))
    return names


def name_values(model: Model, ids: set[str]) -> list[str]:
    """Gives a parameter to each of these constraints that has a number of its own. Returns the new names."""
    unnamed = ids.difference(*(own.used_by for own in model.parameters.values()))
    values = {
        own.id: (own.type, value) for own in model.constraints if own.id in unnamed and (value := measured(model, own))
    }
    names = define(model, list(values.values())) if values else []
    model.set(dict(zip(values, names)))
    return names


def numbers_on(solid: Any) -> dict[str, float]:
    return {name: float(getattr(solid, name)) for name in solid.PropertiesList if _is_parameter(solid, name)}


def expressions_on(solid: Any) -> dict[str, str]:
    """Of the properties that FreeCAD works out."""
    return {path.lstrip("."): expression for path, expression in solid.ExpressionEngine}


def check_names(solid: Any, model: Model) -> None:
    for name in free_parameters(model):
        if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) or hasattr(solid, name) and not _is_parameter(solid, name):
            raise Error(f"FreeCAD cannot have a property called {name}. Give the parameter another name.")


def show_on(solid: Any, model: Model, numbers: Mapping[str, float]) -> None:
    """Gives each free parameter a property, and sets those in `numbers`. One whose constraints wait is greyed out."""
    free, defined = free_parameters(model), model.parameters
    for name in numbers_on(solid):
        is_stale = name in free and solid.getTypeIdOfProperty(name) != _KINDS[value_of(free[name]).unit]
        if name not in defined or is_stale:
            solid.setExpression(name, None)
            solid.removeProperty(name)
        else:
            solid.setEditorMode(name, [] if name in free else ["ReadOnly"])
    for name, own in free.items():
        value = value_of(own)
        if not hasattr(solid, name):
            solid.addProperty(_KINDS[value.unit], name, GROUP, "A parameter of the solid's constraints")
            setattr(solid, name, value.number)
        if name in numbers and float(getattr(solid, name)) != numbers[name]:
            setattr(solid, name, numbers[name])


def _is_parameter(solid: Any, name: str) -> bool:
    return bool(solid.getGroupOfProperty(name) == GROUP)
