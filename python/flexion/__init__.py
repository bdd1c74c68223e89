"""Constraint diagnosis for B-rep models.

    model = flexion.Model.from_file("part.step")
    model.add_constraints("Distance(F1, F2) = 10")
    print(model.analyze())

Lengths are in the model's unit, which is millimetres for a shape, and angles are in degrees.
Whatever fails raises `Error`, and leaves the model as it was.
"""

from ._library import Error, version
from ._model import Model, Repair, Update
from ._report import Report
from ._results import (
    Annotation,
    Bridge,
    Change,
    Constraint,
    Entity,
    FaceMatch,
    Group,
    Motion,
    Move,
    Part,
    Probe,
    Suggestion,
    Violation,
)

__all__ = [
    "Annotation",
    "Bridge",
    "Change",
    "Constraint",
    "Entity",
    "Error",
    "FaceMatch",
    "Group",
    "Model",
    "Motion",
    "Move",
    "Part",
    "Probe",
    "Repair",
    "Report",
    "Suggestion",
    "Update",
    "Violation",
    "version",
]
