"""What the library hands back. The fields are those of the JSON in docs/formats.md."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from functools import lru_cache
from typing import Any, TypeVar

from ._shapes import Shape, required

Result = TypeVar("Result")


@lru_cache(maxsize=None)
def _field_names(kind: Any) -> frozenset[str]:
    return frozenset(own.name for own in fields(kind))


def build(kind: type[Result], record: dict[str, Any], **converted: Any) -> Result:
    """Skips the fields that a later library adds."""
    known = _field_names(kind)  # type: ignore[arg-type]
    if not known.issuperset(record):
        record = {name: value for name, value in record.items() if name in known}
    return kind(**{**record, **converted})


@dataclass(frozen=True)
class Entity:
    """A face's surface, or an entity of a model file."""

    id: str
    type: str
    point: list[float] | None = None
    direction: list[float] | None = None
    radius: float | None = None
    minor_radius: float | None = None
    half_angle: float | None = None


@dataclass(frozen=True)
class Constraint:
    """A constraint on the entities that `on` names. Without a value, it is measured from the geometry."""

    id: str
    type: str
    on: list[str]
    value: float | None = None
    locked: bool = False
    inferred: bool = False
    #: A toleranced dimension's least and greatest value.
    limits: list[float] | None = None
    #: What the value is worked out from, such as "width / 2".
    expression: str | None = None

    def __str__(self) -> str:
        label = f"{self.id}. " if self.id else ""
        value = "" if self.value is None else f" = {self.value:.10g}{'°' if 'angle' in self.type else ''}"
        if self.expression:
            value = f" = {self.expression}"
        return f"{label}{self.type.title().replace('_', '')}({', '.join(self.on)}){value}"


@dataclass(frozen=True)
class Parameter:
    """A name for a value. `unit` is that of the constraint text, "°", or None for a plain number."""

    name: str
    expression: str
    value: float
    used_by: list[str]
    unit: str | None = None


@dataclass(frozen=True)
class Drawing:
    """Where to draw a dimension on the shape."""

    constraint: str
    #: The value with its unit, such as "Ø8 mm".
    label: str
    #: The ends of the dimension line, which gets arrowheads. They are one point where there is only a label.
    ends: list[list[float]]
    #: Thin lines from there to the faces, each as two points.
    extensions: list[list[list[float]]]


@dataclass(frozen=True)
class Annotation:
    """One of a file's AP242 annotations: the ids of its constraints, or the reason why it has none."""

    id: str
    description: str
    constraints: list[str]
    reason: str | None = None


@dataclass(frozen=True)
class Group:
    """Constraints that depend on each other. `kind` is "relation", "dimension" or "conflict"."""

    constraints: list[str]
    kind: str
    miss: float | None = None
    unit: str | None = None
    singular: bool = False
    #: It repeats no value, and the user has no constraint in it that could be deleted.
    harmless: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Part:
    """Entities that move as one body."""

    entities: list[str]
    _shape: Shape | None = field(default=None, repr=False, compare=False)

    @property
    def faces(self) -> list[Any]:
        """Those that are faces, as the faces of the shape that the model was made from."""
        shape = required(self._shape)
        return [shape.named(name) for name in self.entities if name.startswith("F")]


@dataclass(frozen=True)
class Feature:
    """A hole, a pattern, a fillet or the like. `status` is "dimensioned", "incomplete" or "conflict"."""

    kind: str
    #: By name; `Model.named` gives the host's own face.
    faces: list[str]
    description: str
    #: What is still undimensioned, such as "no location along X".
    missing: list[str]
    #: The ids of its constraints that are not met, or are given twice.
    conflicts: list[str]
    status: str
    #: In an assembly, the part that it is of. Its faces are those of the first instance.
    part: str | None = None


@dataclass(frozen=True)
class Bridge:
    """A constraint that spans parts, with their indices."""

    constraint: str
    parts: list[int]


@dataclass(frozen=True)
class Violation:
    """A constraint that the geometry does not meet."""

    constraint: str
    stated: float
    measured: float
    unit: str


@dataclass(frozen=True)
class Move:
    """A "slide" along `direction`, a "turn" about the axis through `point`, or a "resize"."""

    kind: str
    direction: list[float]
    point: list[float]
    pitch: float
    entity: str | None = None


@dataclass(frozen=True)
class Motion:
    """How a part can move while another is held. Any mix of its moves is possible."""

    part: int
    against: int | None
    description: str
    moves: list[Move]


@dataclass(frozen=True)
class Probe:
    """What one more constraint would do: `repeated` of its equations follow from those of `group`."""

    equations: int
    repeated: int
    group: list[str]
    holds: bool
    #: Its value would follow from others. A pitch between two holes is redundant, and repeats no value.
    repeats_value: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Change:
    """`kind` is "add", "delete", "replace", "revalue" or "renumber"."""

    kind: str
    before: Constraint | None
    after: Constraint | None
    description: str
    reason: str

    def __str__(self) -> str:
        return f"{self.description}: {self.reason}"


@dataclass(frozen=True)
class Suggestion(Change):
    """A change, and by how much it alone would alter the counts."""

    flexion: int
    redundancy: int


@dataclass(frozen=True)
class FaceMatch:
    """The faces that an old one became; if the geometry cannot tell, the `candidates`."""

    old: str
    new: list[str]
    candidates: list[str]


@dataclass(frozen=True)
class Movement:
    """Entities that a drive moved, or resized, in one way."""

    entities: list[str]
    description: str
    #: If they are the faces of an assembly's components that moved whole, the names of those.
    components: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{', '.join(self.components or self.entities)} {self.description}"


def build_change(kind: type[Result], record: dict[str, Any]) -> Result:
    sides = {side: record[side] and build(Constraint, record[side]) for side in ("before", "after")}
    return build(kind, record, **sides)
