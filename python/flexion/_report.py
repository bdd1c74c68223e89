"""The diagnosis of a model."""

from __future__ import annotations

import html
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Iterable

from ._components import Component, Dimensioning, Joint
from ._library import Callback, Handle, Progress, ask, encode, is_true, optional_number, size, texts
from ._results import (
    Bridge,
    Entity,
    Feature,
    Group,
    Motion,
    Move,
    Part,
    Probe,
    Suggestion,
    Violation,
    build,
    build_change,
)
from ._shapes import Shape, names_of


@dataclass(frozen=True)
class Report:
    """The diagnosis of a model as it was when analysed. `print` shows it in words."""

    #: "well-constrained", "under-constrained", "over-constrained" or "under- and over-constrained".
    state: str
    #: The verdict in a sentence.
    summary: str
    #: In how many independent ways the shape can still change: `dof - nominal_dof`.
    flexion: int
    #: How many equations follow from the others.
    redundancy: int
    dof: int
    nominal_dof: int
    #: False if no geometry near this one meets all the constraints.
    consistent: bool
    #: True if a reported motion exists to first order only.
    singular: bool
    #: Smallest first.
    groups: list[Group]
    #: Each can be deleted, alone, without freeing anything.
    removable: list[str]
    #: Largest first.
    parts: list[Part]
    bridging: list[Bridge]
    violated: list[Violation]
    warnings: list[str]
    _handle: Handle = field(repr=False, compare=False)
    _shape: Shape | None = field(repr=False, compare=False)
    #: Nothing can move, the geometry meets every constraint, and every group is harmless.
    complete: bool = False
    #: False if the solver found neither geometry that meets the constraints nor a contradiction among them.
    converged: bool = True

    @cached_property
    def motions(self) -> list[Motion]:
        """How each part can move against the main part, and against those that it is bridged to."""
        return [build(Motion, own, moves=_moves(own)) for own in self._get("motions")]

    @cached_property
    def components(self) -> list[Component]:
        """An assembly's placed parts, each with what it can do; none for a single part."""
        return [build(Component, own, moves=_moves(own)) for own in self._get("components")]

    @cached_property
    def joints(self) -> list[Joint]:
        """One for each pair of components that has mates."""
        return [build(Joint, own) for own in self._get("joints")]

    @cached_property
    def dimensioning(self) -> list[Dimensioning]:
        """Each distinct part of an assembly, analysed by itself. `find_features` does this with progress."""
        parts = self._get("dimensioning")
        return [build(Dimensioning, own, groups=[build(Group, group) for group in own["groups"]]) for own in parts]

    @cached_property
    def solved(self) -> list[Entity]:
        """The entities, once moved onto the constraints."""
        return [build(Entity, entity) for entity in self._get("solved")]

    @cached_property
    def features(self) -> list[Feature]:
        """A shape's holes, patterns, fillets and the like, each with what it still lacks."""
        return self.find_features()

    @cached_property
    def statuses(self) -> dict[str, str]:
        """For each face that is not ignored, by name: "dimensioned", "incomplete" or "conflict"."""
        return dict(self._get("statuses"))

    def find_features(self, *, progress: Progress = None) -> list[Feature]:
        """`features`, in a form that can be cancelled."""
        return [build(Feature, feature) for feature in ask("report_features", self._handle, Callback(progress))]

    def suggest(self, limit: int = 10, *, progress: Progress = None) -> list[Suggestion]:
        """Changes that would each improve the model, the best first. `Model.apply` makes one."""
        found = ask("report_suggest_with", self._handle, size(limit), Callback(progress))
        return [build_change(Suggestion, own) for own in found]

    def is_rigid(self, faces: Iterable[Any]) -> bool:
        """Whether these faces, or names, move as one body."""
        names = names_of(self._shape, faces.vals() if hasattr(faces, "vals") else faces)
        return is_true("report_is_rigid", self._handle, texts(names), size(len(names)))

    def is_redundant(self, type: str, *on: Any, value: float | None = None) -> bool:
        """Whether one more constraint would repeat others. Nothing is analysed again."""
        return is_true("report_is_redundant", *self._question(type, on, value))

    def probe(self, type: str, *on: Any, value: float | None = None) -> Probe:
        """The same, and which others."""
        return build(Probe, ask("report_probe", *self._question(type, on, value)))

    def to_json(self) -> str:
        return str(self._get("json"))

    def to_html(self) -> str:
        """A self-contained page that shows the diagnosis in 3D."""
        return str(self._get("html"))

    def __str__(self) -> str:
        return str(self._get("text"))

    def _repr_html_(self) -> str:
        """For a notebook. The frame keeps the page's styles and scripts apart from the notebook's."""
        style = "width: 100%; height: 560px; border: 1px solid #d5dbe3; background: #fff"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.to_html())}"></iframe>'

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        """For IPython in a terminal, and for a notebook that is not trusted to run scripts."""
        printer.text(str(self))

    def _get(self, name: str) -> Any:
        return ask("report_get", self._handle, name)

    def _question(self, type: str, on: Iterable[Any], value: float | None) -> tuple[Any, ...]:
        names = names_of(self._shape, on)
        return self._handle, encode(type), texts(names), size(len(names)), optional_number(value)


def _moves(record: dict[str, Any]) -> list[Move]:
    return [build(Move, move) for move in record["moves"]]


def read_report(handle: Handle, shape: Shape | None) -> Report:
    def get(name: str) -> Any:
        return ask("report_get", handle, name)

    plain = ["state", "summary", "flexion", "redundancy", "dof", "nominal_dof", "consistent", "singular"]
    return Report(
        **{name: get(name) for name in [*plain, "removable", "warnings", "complete", "converged"]},
        groups=[build(Group, group) for group in get("groups")],
        parts=[build(Part, part, _shape=shape) for part in get("parts")],
        bridging=[build(Bridge, bridge) for bridge in get("bridging")],
        violated=[build(Violation, violation) for violation in get("violated")],
        _handle=handle,
        _shape=shape,
    )
