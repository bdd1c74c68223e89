"""Faces, and the constraints on them."""

from __future__ import annotations

import json
import os
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, Iterable, Mapping

from ._hosts import adapt
from ._library import (
    Callback,
    Error,
    Handle,
    Progress,
    Records,
    ask,
    call,
    encode,
    make,
    number,
    optional_number,
    size,
    texts,
)
from ._report import Report, read_report
from ._results import (
    Annotation,
    Change,
    Constraint,
    Drawing,
    Entity,
    FaceMatch,
    Movement,
    Parameter,
    build,
    build_change,
)
from ._shapes import Shape, names_of, only_name_of, required

_METHODS = ("sparse", "dense")


def _path(path: str | os.PathLike[str]) -> bytes:
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise Error(f"expected a path, not {type(path).__name__}")
    return encode(os.fsencode(path))


def _settings(values: Mapping[str, float | str] | None, by_name: Mapping[str, float | str]) -> tuple[Any, Any]:
    """The pairs of texts that the library takes, and their count."""
    if not isinstance(values, (Mapping, type(None))):
        raise Error(f"expected a dict of values, not {type(values).__name__}")
    settings = {**(values or {}), **by_name}
    words = []
    for what, value in settings.items():
        words += [what, value if isinstance(value, str) else repr(number(value).value)]
    return texts(words), size(len(settings))


class Model:
    """Made by `from_file`, `from_shape`, `from_brep` or `from_json`.

    An operand is a name such as "F3", "Edge7" or "Center(F9)", or one of the shape's own faces, edges or vertices.
    A list of these, or a CadQuery selection, stands for all that it holds.
    """

    def __init__(self, handle: Handle, shape: Shape | None = None) -> None:
        if not isinstance(handle, Handle):
            raise Error("make a model with Model.from_file or Model.from_shape")
        self._handle = handle
        self._shape = shape

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], *, progress: Progress = None) -> Model:
        """Reads a STEP, IGES, BREP or model file."""
        return cls(make("model", "model_from_file", _path(path), Callback(progress)))

    @classmethod
    def from_shape(cls, shape: Any) -> Model:
        """Reads a FreeCAD, CadQuery or build123d shape. It crosses as text, so any OpenCASCADE will do."""
        adapted = adapt(shape)
        text, structure = encode(adapted.brep()), adapted.structure()
        if structure is None:
            return cls(make("model", "model_from_brep", text), adapted)
        return cls(make("model", "model_from_assembly", text, json.dumps(structure)), adapted)

    @classmethod
    def from_brep(cls, text: str | bytes) -> Model:
        return cls(make("model", "model_from_brep", encode(text)))

    @classmethod
    def from_json(cls, text: str | bytes) -> Model:
        return cls(make("model", "model_from_json", encode(text)))

    def copy(self) -> Model:
        """An independent model; this is cheap."""
        return Model(make("model", "model_clone", self._handle), self._shape)

    def __copy__(self) -> Model:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Model:
        return self.copy()

    def __repr__(self) -> str:
        counts = (f"{name}: {len(self._get(name))}" for name in ("entities", "constraints", "parameters"))
        return f"<flexion.Model, {', '.join(counts)}>"

    def _repr_html_(self) -> str:
        """A notebook shows a model as the page of its report."""
        return self.analyze()._repr_html_()

    @property
    def units(self) -> str:
        return str(self._get("units"))

    @property
    def entities(self) -> list[Entity]:
        return [build(Entity, entity) for entity in self._get("entities")]

    @property
    def constraints(self) -> list[Constraint]:
        return [build(Constraint, constraint) for constraint in self._get("constraints")]

    @property
    def parameters(self) -> dict[str, Parameter]:
        """By name. A line of constraint text such as "wall = 3" defines one."""
        return {parameter["name"]: build(Parameter, parameter) for parameter in self._get("parameters")}

    @property
    def drawings(self) -> Mapping[str, Drawing]:
        """Where to draw each constraint that has a value, by its id."""
        return Records(make("value", "model_get", self._handle, "drawings"), "constraint", partial(build, Drawing))

    def name_of(self, member: Any) -> str:
        """The name of one of the shape's faces, edges or vertices, such as "F3"."""
        return only_name_of(required(self._shape), member)

    def named(self, name: str) -> Any:
        """The shape's own face, edge or vertex of this name."""
        return required(self._shape).named(name)

    def add(self, type: str, *on: Any, value: float | None = None, id: str = "") -> str:
        """Adds a constraint such as `add("distance", top, "F1", value=10)`, and returns its id."""
        names = names_of(self._shape, on)
        arguments = encode(id), encode(type), texts(names), size(len(names)), optional_number(value)
        return str(ask("model_add_constraint", self._handle, *arguments))

    def add_constraints(self, text: str | bytes) -> None:
        """Adds the lines of a constraint file: all or none."""
        call("model_add_constraints", self._handle, encode(text))

    def add_constraint_file(self, path: str | os.PathLike[str]) -> None:
        call("model_add_constraint_file", self._handle, _path(path))

    def add_pmi(self, *, progress: Progress = None) -> list[Annotation]:
        """Adds the file's AP242 dimensions and tolerances. Diameters count only if sizes are free by then."""
        call("model_add_pmi_with", self._handle, Callback(progress))
        return [build(Annotation, annotation) for annotation in self._get("annotations")]

    def add_relations(self, *, progress: Progress = None) -> None:
        """Adds the relations that the geometry shows. They yield to the constraints added before."""
        call("model_add_relations_with", self._handle, Callback(progress))

    def remove(self, id: str) -> None:
        call("model_remove_constraint", self._handle, encode(id))

    def set_value(self, id: str, value: float | None) -> None:
        """With None, the value is measured from the geometry."""
        call("model_set_value", self._handle, encode(id), optional_number(value))

    def set(self, values: Mapping[str, float | str] | None = None, /, **by_name: float | str) -> None:
        """Changes parameters, labels or dimensions, all or none: `set(wall=4)`, `set({"Distance(F1, F6)": "1 in"})`.

        A value is read as if it stood in the constraint text. The shape stays as it is until `drive`.
        """
        call("model_set", self._handle, *_settings(values, by_name))

    def set_locked(self, id: str, locked: bool = True) -> None:
        """No suggestion or repair touches a locked constraint."""
        call("model_set_locked", self._handle, encode(id), bool(locked))

    def ignore(self, face: Any) -> None:
        """Leaves a face or a selection, such as the fillets, out of the analysis: all or none."""
        names = names_of(self._shape, [face])
        for model in (self.copy(), self) if len(names) > 1 else (self,):
            for name in names:
                call("model_ignore", model._handle, name)

    def set_free_sizes(self, free: bool = True) -> None:
        """Makes each radius and half-angle an unknown. They are given by default."""
        call("model_set_free_sizes", self._handle, bool(free))

    def set_tolerance(self, length: float, radians: float) -> None:
        """How far the geometry may be from a constraint and still meet it: 1e-4 mm and 1e-5 rad by default."""
        call("model_set_tolerance", self._handle, number(length), number(radians))

    def fitting_constraints(self, *on: Any) -> list[Constraint]:
        """Every constraint on these operands that the geometry meets, with its value."""
        names = names_of(self._shape, on)
        fitting = ask("model_fitting_constraints", self._handle, texts(names), size(len(names)))
        return [build(Constraint, constraint) for constraint in fitting]

    def constraint_text(self) -> str:
        """The constraint file, with the comments of the text that was added."""
        return str(self._get("constraint_text"))

    def to_json(self) -> str:
        """The self-contained model file."""
        return str(self._get("json"))

    def analyze(self, *, method: str = "sparse", progress: Progress = None) -> Report:
        """`progress` is called with the fraction done; returning False cancels."""
        if method not in _METHODS:
            raise Error(f"the method is 'sparse' or 'dense', not {method!r}")
        report = make("report", "model_analyze", self._handle, _METHODS.index(method), Callback(progress))
        return read_report(report, self._shape)

    def apply(self, suggestion: Change) -> str:
        """Makes a suggested change, and returns the constraint's id."""
        if not isinstance(suggestion, Change):
            raise Error("this is not a suggestion")
        return str(ask("model_apply", self._handle, json.dumps(asdict(suggestion))))

    def infer(self, *, progress: Progress = None) -> str:
        """The text of a complete constraint file. The model's own constraints play no part."""
        return str(ask("model_infer", self._handle, Callback(progress)))

    def repair(self, *, progress: Progress = None) -> Repair:
        """A copy in which the geometry meets every constraint, nothing moves and nothing can be deleted."""
        repaired = Handle("model")
        changes = ask("model_repair", self._handle, Callback(progress), repaired.output)
        return Repair(Model(repaired, self._shape), [build_change(Change, change) for change in changes])

    def update(
        self, edited: Any, *, faces: Iterable[tuple[Any, Any]] | None = None, progress: Progress = None
    ) -> Update:
        """Carries the constraints to an edited shape, or to a model of one.

        `faces` pairs each old face with those that it became. Without it, they are followed by their geometry.
        """
        new = edited.copy() if isinstance(edited, Model) else Model.from_shape(edited)
        names = []
        for was, now in faces or ():
            names += [only_name_of(self._shape, was), only_name_of(new._shape, now)]
        updated = Handle("model")
        pairs = None if faces is None else texts(names)
        arguments = new._handle, pairs, size(len(names) // 2), Callback(progress), updated.output
        outcome = ask("model_update_with", self._handle, *arguments)
        return Update(
            Model(updated, new._shape),
            [build_change(Change, change) for change in outcome["changes"]],
            [build(FaceMatch, face) for face in outcome["faces"]],
            outcome["new_faces"],
            outcome["warnings"],
        )

    def drive(
        self,
        values: Mapping[str, float | str] | None = None,
        /,
        *,
        preview: bool = False,
        progress: Progress = None,
        **by_name: float | str,
    ) -> Driven:
        """The geometry that meets the constraints, with values as `set` takes them. This model is not changed.

        A shape that has no constraints gets the inferred ones. Raises `Refusal` if the values cannot be met or give
        no valid solid. A preview skips the slow checks, so its solid may cross itself.
        """
        arguments = *_settings(values, by_name), int(bool(preview)), Callback(progress)
        driven = make("driven", "model_drive", self._handle, *arguments)
        model = make("model", "driven_model", driven)
        shape = self._shape and self._shape.like(ask("model_get", model, "brep"))
        return Driven(
            Model(model, shape),
            [build(Movement, movement) for movement in ask("driven_get", driven, "movements")],
            [build_change(Change, change) for change in ask("driven_get", driven, "changes")],
            [build(FaceMatch, face) for face in ask("driven_get", driven, "faces")],
            *(ask("driven_get", driven, name) for name in ("new_faces", "keeps_topology", "warnings")),
        )

    def write(self, path: str | os.PathLike[str], *, progress: Progress = None) -> None:
        """Writes the shape as a STEP, BREP or IGES file, by the extension. The file is replaced whole or not at all."""
        call("model_write", self._handle, _path(path), Callback(progress))

    def to_brep(self) -> str:
        """The shape as BREP text, which any OpenCASCADE reads."""
        return str(self._get("brep"))

    def _get(self, name: str) -> Any:
        return ask("model_get", self._handle, name)


@dataclass(frozen=True)
class Driven:
    """The new geometry with the constraints on it, what moved, and what became of each constraint and face."""

    model: Model
    movements: list[Movement]
    changes: list[Change]
    faces: list[FaceMatch]
    new_faces: list[str]
    #: Whether every face has kept its number and its neighbours.
    keeps_topology: bool
    warnings: list[str]

    @property
    def shape(self) -> Any:
        """The new solid, of the host and the type of the shape that the model was made from."""
        if self.model._shape is None:
            raise Error("the model was not made from a host's shape; use `.model.write(path)` or `.model.to_brep()`")
        return self.model._shape.native()

    def _repr_html_(self) -> str:
        return self.model._repr_html_()


@dataclass(frozen=True)
class Repair:
    """The mended model, and the steps that led to it."""

    model: Model
    changes: list[Change]


@dataclass(frozen=True)
class Update:
    """The edited shape with the constraints that were carried over, and what became of each constraint and face."""

    model: Model
    changes: list[Change]
    faces: list[FaceMatch]
    new_faces: list[str]
    warnings: list[str]
