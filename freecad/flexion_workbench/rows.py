"""A diagnosis as rows: the checklist by feature first, then the paper's groups and parts."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Callable, Iterator, Mapping

from .colours import STATUS_COLOURS, Colour, part_colour
from .dimensions import FEATURE_KINDS, by_feature, caption, distinct
from .lines import call_of

if TYPE_CHECKING:
    from flexion import Constraint, Drawing, Feature, Group, Report, Suggestion

AT_FIRST_CLOSED = ("Patterns, walls and symmetry", "Rigid parts", "Harmless overlaps", "Assumed relations")

_KINDS = {
    "relation": "an orientation or incidence is said twice",
    "dimension": "a value follows from the others",
    "conflict": "the values contradict",
}
# Working out a motion takes a moment, and nobody reads hundreds.
_MOST_PARTS_WITH_MOTIONS = 200
_MOST_CHILDREN_IN_VIEW = 12
# More labels than this hide the solid. The panel lists the rest.
_MOST_DRAWN = 12
_URGENCY = ("conflict", "incomplete", "dimensioned")


@dataclass
class Deferred:
    """Rows that are made only when they are read, since a closed list can hold thousands."""

    count: int
    make: Callable[[], list[Row]]

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Row]:
        return iter(self.make())


@dataclass
class Row:
    text: str
    names: list[str] = field(default_factory=list)
    children: list[Row] | Deferred = field(default_factory=list)
    constraint: Constraint | None = None
    suggestion: Suggestion | None = None
    colour: Colour | None = None
    #: To draw while the row is chosen.
    dimensions: list[Constraint] = field(default_factory=list)
    waiting: Constraint | None = None
    is_open: bool = False


@dataclass
class Diagnosis:
    """All that the panel shows of a part."""

    stated: list[Constraint]
    assumed: list[Constraint]
    waiting: list[Constraint]
    drawings: Mapping[str, Drawing]
    report: Report
    checklist: list[Feature]
    suggestions: list[Suggestion]
    last_edit: list[str]

    @cached_property
    def features(self) -> list[tuple[Feature, list[Constraint]]]:
        """Each with its dimensions. Those in conflict come first, and then the incomplete ones."""
        features = self.checklist
        shares = by_feature(features, [own for own in self.stated if own.id in self.drawings])
        return sorted(zip(features, shares), key=lambda pair: _URGENCY.index(pair[0].status))

    def dimensions_near(self, faces: list[str]) -> list[Constraint]:
        """Those of the faces' features, from the copy that was picked. With no faces, the overall sizes."""
        near = [
            own
            for feature, share in self.features
            for own in share
            if (not set(faces).isdisjoint(feature.faces) if faces else feature.kind == "body")
        ]
        return distinct(sorted(near, key=lambda own: set(faces).isdisjoint(own.on[:2])))[:_MOST_DRAWN]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


class _ConstraintRows:
    """Makes a constraint's row, given its id."""

    def __init__(self, diagnosis: Diagnosis) -> None:
        report = diagnosis.report
        harmful = {id for group in report.groups if not group.harmless for id in group.constraints}
        self._removable = harmful.intersection(report.removable)
        self._drawings = diagnosis.drawings
        self.stated = {own.id: own for own in diagnosis.stated}
        self.assumed = {own.id: own for own in diagnosis.assumed}

    def __contains__(self, id: str) -> bool:
        return id in self.stated or id in self.assumed

    def __getitem__(self, id: str) -> Row:
        if id in self.assumed:
            return Row(f"{self.assumed[id]}  (assumed)", self.assumed[id].on)
        own = self.stated[id]
        text = f"{own}{'  (locked)' * own.locked}{'  (removable)' * (id in self._removable)}"
        return Row(text, own.on, constraint=own, dimensions=[own] if id in self._drawings else [])


def sections(diagnosis: Diagnosis) -> dict[str, list[Row] | Deferred]:
    report, rows = diagnosis.report, _ConstraintRows(diagnosis)
    violated = [
        replace(row, text=f"{row.text}: it measures {own.measured:.6g} {own.unit}")
        for own in report.violated
        for row in [rows[own.constraint]]
    ]
    harmful = [group for group in report.groups if not group.harmless]
    harmless = [group for group in report.groups if group.harmless]
    suggestions = [own for own in diagnosis.suggestions if not own.before or own.before.id in rows.stated]
    features = [pair for pair in diagnosis.features if pair[0].kind in FEATURE_KINDS]
    # What an edit has deleted is listed as waiting.
    changes = [line for line in diagnosis.last_edit if not (diagnosis.waiting and line.startswith("delete "))]
    return {
        # Of a part without constraints they only tell how to start, as the panel does in its own words.
        "Warnings": [Row(warning) for warning in report.warnings if diagnosis.stated],
        "Features": [_feature_row(*pair, diagnosis, rows) for pair in features],
        "Not met by the shape": violated,
        "Depend on each other": [_group_row(group, rows, index < 3) for index, group in enumerate(harmful)],
        "Waiting for their faces": [Row(f"{own}{'  (locked)' * own.locked}", waiting=own) for own in diagnosis.waiting],
        "Suggestions": [_suggestion_row(suggestion) for suggestion in suggestions],
        "Patterns, walls and symmetry": [
            Row(own.description, own.faces) for own in diagnosis.checklist if own.kind not in FEATURE_KINDS
        ],
        "Rigid parts": _part_rows(report) if len(report.parts) > 1 else [],
        "Harmless overlaps": Deferred(len(harmless), lambda: [_group_row(group, rows, False) for group in harmless]),
        "Last edit, in the old face numbers": [Row(line) for line in changes],
        "Constraints": Deferred(len(rows.stated), lambda: [rows[id] for id in rows.stated]),
        "Assumed relations": Deferred(len(rows.assumed), lambda: [rows[id] for id in rows.assumed]),
    }


def _feature_row(feature: Feature, share: list[Constraint], diagnosis: Diagnosis, rows: _ConstraintRows) -> Row:
    dimensions, conflicts = distinct(share), set(feature.conflicts)
    faults = [Row(missing, feature.faces) for missing in feature.missing]
    faults += [replace(rows[id], text=f"check {rows[id].text}") for id in feature.conflicts if id in rows]
    sound = [own for own in dimensions if own.id not in conflicts]

    def value_row(own: Constraint) -> Row:
        return replace(rows[own.id], text=caption(own, diagnosis.drawings[own.id], call_of(own.type, own.on)))

    children = Deferred(len(faults) + len(sound), lambda: [*faults, *map(value_row, sound)])
    return Row(
        feature.description,
        feature.faces,
        children,
        colour=STATUS_COLOURS[feature.status],
        dimensions=dimensions[:_MOST_DRAWN],
        is_open=len(children) <= _MOST_CHILDREN_IN_VIEW,
    )


def _group_row(group: Group, rows: _ConstraintRows, is_open: bool) -> Row:
    members = [rows[id] for id in group.constraints]
    ids = ", ".join(group.constraints[:6]) + ("…" if len(members) > 6 else "")
    kind = "only at this special position, so all are needed" if group.singular else _KINDS.get(group.kind, group.kind)
    miss = "" if group.miss is None else f" by {group.miss:.6g} {group.unit}"
    names = [name for member in members for name in member.names]
    dimensions = [own for member in members for own in member.dimensions][:_MOST_DRAWN]
    is_open = is_open and len(members) <= _MOST_CHILDREN_IN_VIEW
    return Row(f"{ids}: {kind}{miss}", names, members, dimensions=dimensions, is_open=is_open)


def _part_rows(report: Report) -> list[Row]:
    motions: list[list[Row]] = [[] for _ in report.parts]
    for motion in report.motions if len(motions) <= _MOST_PARTS_WITH_MOTIONS else []:
        against = f" against part {motion.against + 1}" if motion.against else ""
        motions[motion.part].append(Row(motion.description + against, report.parts[motion.part].entities))
    rows = []
    for index, part in enumerate(report.parts):
        faces = ", ".join(part.entities) if len(part.entities) <= 4 else _counted(len(part.entities), "face")
        rows.append(Row(f"Part {index + 1}: {faces}", part.entities, motions[index], colour=part_colour(index)))
    return rows


def _suggestion_row(suggestion: Suggestion) -> Row:
    subject = suggestion.after or suggestion.before
    # An addition's counts would include the assumed relations, which yield to it.
    text = suggestion.description if suggestion.kind == "add" else str(suggestion)
    return Row(text, subject.on if subject else [], suggestion=suggestion)
