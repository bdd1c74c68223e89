"""What a report says of an assembly. The fields are those of the JSON in docs/formats.md."""

from __future__ import annotations

from dataclasses import dataclass

from ._results import Group, Move


@dataclass(frozen=True)
class Component:
    """One placed instance of a part."""

    name: str
    #: By name; `Model.named` gives the host's own face.
    faces: list[str]
    #: The same for all instances of one part, and for no other.
    part: str
    #: The subassemblies that it is in, the outermost first.
    path: list[str]
    #: What it can do, in a sentence; None if it is held.
    description: str | None
    #: Its independent motions against the components that hold it most closely, a spin in place among them.
    moves: list[Move]
    #: The index in `Report.parts` of the one that it is wholly in.
    rigid_part: int | None


@dataclass(frozen=True)
class Joint:
    """What the mates between two components make.

    `kind` is "fixed", "revolute", "slider", "cylindrical", "planar", "ball" or "other".
    """

    components: list[str]
    kind: str
    freedoms: int
    #: The ids of the constraints.
    mates: list[str]


@dataclass(frozen=True)
class Dimensioning:
    """One part of an assembly, analysed by itself. `Report.features` says what it lacks."""

    part: str
    components: list[str]
    complete: bool
    summary: str
    state: str
    flexion: int
    redundancy: int
    #: Those that are not harmless.
    groups: list[Group]
