"""The panel's widgets, and which of them are enabled."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import actions
from .colours import STATUS_COLOURS
from .library import icon
from .qt import QtCore, QtGui, QtWidgets
from .tree import Tree

if TYPE_CHECKING:
    from flexion import Report

GOOD, DOUBTFUL, BAD, PLAIN = "#009e73", "#e69f00", "#d55e00", "#8793a0"
BY_STATUS, BY_PART, OWN_COLOURS = "By status", "By rigid part", "Own colours"

_FOR_ROWS = {
    "Apply": "Make the chosen suggestion",
    "Delete": "Delete the chosen constraints",
    "Lock": "Keep repairs and new dimensions from changing the chosen constraints",
}
_STATUS_NAMES = {"dimensioned": "dimensioned", "incomplete": "incomplete", "conflict": "in conflict"}


def verdict_colour(report: Report) -> str:
    """Bad if something is wrong, and doubtful if something is only missing."""
    has_overlap = any(not group.harmless and not group.singular for group in report.groups)
    if report.violated or not report.consistent or has_overlap:
        return BAD
    return GOOD if report.complete else DOUBTFUL


class _Banner(QtWidgets.QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(QtCore.Qt.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
        self.hide()

    def say(self, text: str, colour: str = PLAIN) -> None:
        self.setStyleSheet(f"QLabel {{ border: none; border-left: 5px solid {colour}; padding: 4px }}")
        self.setText(text)
        self.setVisible(bool(text))


class Controls(QtWidgets.QDockWidget):
    def __init__(self) -> None:
        super().__init__("Flexion")
        self.verdict, self.notice, self.tree = _Banner(), _Banner(), Tree()
        self.colouring, self.legend = QtWidgets.QComboBox(), QtWidgets.QLabel()
        self.colouring.addItems([BY_STATUS, BY_PART, OWN_COLOURS])
        self.colouring.setToolTip("How the faces are coloured")
        self.legend.setWordWrap(True)
        self.assuming = QtWidgets.QCheckBox("Assume the relations that the shape shows")
        self.assuming.setToolTip("Faces that are parallel, square, coaxial or tangent count as meant to be")
        hints = {**_FOR_ROWS, **{name: hint for name, (hint, _) in actions.FOR_PART.items()}}
        self.buttons: dict[str, Any] = {name: QtWidgets.QPushButton(name) for name in hints}
        for name, button in self.buttons.items():
            button.setToolTip(hints[name])
            if name not in _FOR_ROWS:
                button.setIcon(QtGui.QIcon(icon(name)))

        leading, grid = self.buttons["Make parametric"], QtWidgets.QGridLayout()
        for index, button in enumerate(own for own in self.buttons.values() if own is not leading):
            grid.addWidget(button, *divmod(index, 3))
        grid.addWidget(self.colouring, 2, 2)
        self.setWidget(QtWidgets.QWidget())
        # Were the panel to follow its contents' width, the solid would jump about under the pointer.
        self.widget().setMinimumWidth(self.assuming.sizeHint().width() + 40)
        layout = QtWidgets.QVBoxLayout(self.widget())
        for widget in (self.verdict, self.notice, leading, self.tree, self.legend, self.assuming):
            layout.addWidget(widget)
        layout.addLayout(grid)

    def show_legend(self, report: Report | None) -> None:
        statuses = list(report.statuses.values()) if report else []
        keys = [
            f'<span style="color: rgb{STATUS_COLOURS[status]}">■</span>&nbsp;{statuses.count(status)}&nbsp;{name}'
            for status, name in _STATUS_NAMES.items()
            if status in statuses
        ]
        self.legend.setText(f"<span>Faces: {' &nbsp; '.join(keys)}</span>")
        self.legend.setVisible(bool(keys))

    def enable_buttons(self, has_target: bool) -> None:
        rows = self.tree.chosen()
        chosen = [row.constraint for row in rows if row.constraint]
        is_enabled = {
            "Apply": len(rows) == 1 and rows[0].suggestion,
            "Delete": chosen or any(row.waiting for row in rows),
            "Lock": chosen,
        }
        for name, button in self.buttons.items():
            button.setEnabled(has_target and bool(is_enabled.get(name, True)))
        self.buttons["Lock"].setText("Unlock" if chosen and all(own.locked for own in chosen) else "Lock")
