"""Diagnoses the constraints on a B-rep model, and drives it by their values.

    model = flexion.Model.from_file("part.step")
    model.add_constraints("Distance(F1, F2) = 10")
    print(model.analyze())
    model.drive({"Distance(F1, F2)": 12}).model.write("thicker.step")

Lengths are in the model's unit, which is millimetres for a shape, and angles are in degrees.
Whatever fails raises `Error`, and leaves the model as it was.
"""

from ._components import Component, Dimensioning, Joint
from ._library import Error, Refusal, version
from ._model import Driven, Model, Repair, Update
from ._report import Report
from ._results import (
    Annotation,
    Bridge,
    Change,
    Constraint,
    Drawing,
    Entity,
    FaceMatch,
    Feature,
    Group,
    Motion,
    Move,
    Movement,
    Parameter,
    Part,
    Probe,
    Suggestion,
    Violation,
)

__all__ = [
    "Annotation",
    "Bridge",
    "Change",
    "Component",
    "Constraint",
    "Dimensioning",
    "Drawing",
    "Driven",
    "Entity",
    "Error",
    "FaceMatch",
    "Feature",
    "Group",
    "Joint",
    "Model",
    "Motion",
    "Move",
    "Movement",
    "Parameter",
    "Part",
    "Probe",
    "Refusal",
    "Repair",
    "Report",
    "Suggestion",
    "Update",
    "Violation",
    "version",
]
