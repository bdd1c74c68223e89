"""A diagnosis as a tree whose rows know their faces."""

from __future__ import annotations

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

from .colours import part_colour
from .library import icon
from .qt import QtCore, QtGui, QtWidgets

if TYPE_CHECKING:
    from flexion import Constraint, Group, Report, Suggestion

_KINDS = {
    "relation": "an orientation or incidence is said twice",
    "dimension": "a value follows from the others",
    "conflict": "the values contradict",
}
# Working out a motion takes a moment, and nobody reads hundreds.
_MOST_PARTS_WITH_MOTIONS = 200


@dataclass
class Row:
    text: str
    names: list[str] = field(default_factory=list)
    children: list[Row] = field(default_factory=list)
    constraint: Constraint | None = None
    suggestion: Suggestion | None = None
    colour: tuple[int, int, int] | None = None


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def sections(constraints: list[Constraint], report: Report, last_edit: list[str]) -> dict[str, list[Row]]:
    harmful = {id for group in report.groups if not group.harmless for id in group.constraints}
    removable = harmful.intersection(report.removable)
    rows = {
        own.id: Row(
            f"{own}{'  (locked)' * own.locked}{'  (removable)' * (own.id in removable)}", own.on, constraint=own
        )
        for own in constraints
    }
    violated = [
        Row(f"{rows[own.constraint].constraint}: it measures {own.measured:.6g} {own.unit}", rows[own.constraint].names)
        for own in report.violated
    ]
    return {
        "Warnings": [Row(warning) for warning in report.warnings],
        "Not met by the shape": violated,
        "Depend on each other": [_group_row(group, rows) for group in report.groups if not group.harmless],
        "Rigid parts": _part_rows(report),
        "Suggestions": [_suggestion_row(suggestion) for suggestion in report.suggest(5)],
        "Harmless overlaps": [_group_row(group, rows) for group in report.groups if group.harmless],
        "Last edit, in the old face numbers": [Row(line) for line in last_edit],
        "Constraints": list(rows.values()),
    }


def _group_row(group: Group, rows: dict[str, Row]) -> Row:
    members = [rows[id] for id in group.constraints]
    ids = ", ".join(group.constraints[:6]) + ("…" if len(members) > 6 else "")
    kind = "only at this special position, so all are needed" if group.singular else _KINDS.get(group.kind, group.kind)
    miss = "" if group.miss is None else f" by {group.miss:.6g} {group.unit}"
    return Row(f"{ids}: {kind}{miss}", [name for member in members for name in member.names], members)


def _part_rows(report: Report) -> list[Row]:
    rows = []
    for index, part in enumerate(report.parts):
        faces = ", ".join(part.entities) if len(part.entities) <= 4 else _counted(len(part.entities), "face")
        rows.append(Row(f"Part {index + 1}: {faces}", part.entities, colour=part_colour(index)))
    for motion in report.motions if len(rows) <= _MOST_PARTS_WITH_MOTIONS else []:
        against = f" against part {motion.against + 1}" if motion.against else ""
        rows[motion.part].children.append(Row(motion.description + against, rows[motion.part].names))
    return rows


def _suggestion_row(suggestion: Suggestion) -> Row:
    subject = suggestion.after or suggestion.before
    return Row(str(suggestion), subject.on if subject else [], suggestion=suggestion)


class _Wrapping(QtWidgets.QStyledItemDelegate):
    """A tree wraps its text only if a row is told how wide it will be."""

    def sizeHint(self, option: Any, index: Any) -> Any:
        tree, narrowed = self.parent(), QtWidgets.QStyleOptionViewItem(option)
        width, ancestor = tree.viewport().width(), index
        while ancestor.isValid():
            width, ancestor = width - tree.indentation(), ancestor.parent()
        narrowed.rect = QtCore.QRect(0, 0, max(width, 1), tree.height())
        return super().sizeHint(narrowed, index) + QtCore.QSize(0, 3)


class Tree(QtWidgets.QTreeWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setWordWrap(True)
        self.setItemDelegate(_Wrapping(self))
        self.setIndentation(14)
        self.setSelectionMode(QtWidgets.QAbstractItemView.ExtendedSelection)
        self._rows: list[Row] = []
        self._icons: dict[object, Any] = {}

    def fill(self, sections: dict[str, list[Row]]) -> None:
        """Keeps the place, and the sections that were closed."""
        headings = [self.topLevelItem(index) for index in range(self.topLevelItemCount())]
        closed = {self._row(heading).text for heading in headings if not heading.isExpanded()}
        place = self.verticalScrollBar().value()
        was_blocked = self.blockSignals(True)
        self.clear()
        self._rows = []
        for title, rows in sections.items():
            if rows:
                heading = self._add(self, Row(title, children=rows))
                heading.setText(0, f"{title} ({len(rows)})")
                font = heading.font(0)
                font.setBold(True)
                heading.setFont(0, font)
                heading.setExpanded(title not in closed)
        self.blockSignals(was_blocked)
        self.verticalScrollBar().setValue(place)

    def chosen(self) -> list[Row]:
        return [self._row(item) for item in self.selectedItems()]

    def resizeEvent(self, event: Any) -> None:
        # Qt works out a row's height only once.
        super().resizeEvent(event)
        self.scheduleDelayedItemsLayout()

    def _row(self, item: Any) -> Row:
        return self._rows[int(item.data(0, QtCore.Qt.UserRole))]

    def _add(self, parent: Any, row: Row) -> Any:
        item = QtWidgets.QTreeWidgetItem(parent, [row.text])
        item.setData(0, QtCore.Qt.UserRole, len(self._rows))
        item.setToolTip(0, f"<p>{escape(row.text)}</p>")
        self._rows.append(row)
        if row.constraint or row.colour:
            item.setIcon(0, self._icon(row.constraint.type if row.constraint else row.colour))
        for child in row.children:
            self._add(item, child)
        if row.children and row.names:
            item.setExpanded(parent.childCount() <= 3 and len(row.children) <= 8)
        return item

    def _icon(self, source: Any) -> Any:
        if source not in self._icons:
            if isinstance(source, str):
                self._icons[source] = QtGui.QIcon(icon(source))
            else:
                swatch = QtGui.QPixmap(12, 12)
                swatch.fill(QtGui.QColor(*source))
                self._icons[source] = QtGui.QIcon(swatch)
        return self._icons[source]
