"""The dock that shows a part's diagnosis, and keeps it up to date."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

import FreeCAD
import FreeCADGui

from . import actions
from .colours import Paint
from .constraints import Constraints
from .feature import is_feature
from .library import Error, icon
from .qt import QtCore, QtGui, QtWidgets
from .selection import select, selected
from .tree import Tree, sections

if TYPE_CHECKING:
    from flexion import Report

_NAME = "FlexionPanel"
_GOOD, _DOUBTFUL, _BAD, _PLAIN = "#009e73", "#e69f00", "#d55e00", "#8793a0"
_SETTLE_MILLISECONDS = 100
_FIRST_STEPS = "Select faces and pick a constraint from the toolbar, or press Infer for a complete set."


def _verdict_colour(report: Report) -> str:
    """Bad if something is wrong, and doubtful if something is only missing."""
    has_overlap = any(not group.harmless and not group.singular for group in report.groups)
    if report.violated or not report.consistent or has_overlap:
        return _BAD
    return _GOOD if report.complete else _DOUBTFUL


class _Banner(QtWidgets.QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(QtCore.Qt.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
        self.hide()

    def say(self, text: str, colour: str = _PLAIN) -> None:
        self.setStyleSheet(f"QLabel {{ border: none; border-left: 5px solid {colour}; padding: 4px }}")
        self.setText(text)
        self.setVisible(bool(text))


class _Observer:
    """FreeCAD calls these by name, for every document and for the selection."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel

    def slotChangedObject(self, changed: Any, name: str) -> None:
        if name in ("Shape", "Tip", "Label") and changed == self._panel.target or is_feature(changed):
            self._panel.expire()

    def slotDeletedObject(self, deleted: Any) -> None:
        if deleted == self._panel.target:
            self._panel.target = None
        self._panel.expire()

    def slotCreatedObject(self, created: Any) -> None:
        self._panel.expire()

    def slotDeletedDocument(self, document: Any) -> None:
        if self._panel.target is not None and self._panel.target.Document == document:
            self.slotDeletedObject(self._panel.target)

    def addSelection(self, *_: object) -> None:
        if not self._panel.is_selecting:
            target = selected()[0]
            if target not in (None, self._panel.target) and (self._panel.target is None or Constraints(target).object):
                self._panel.target = target
                self._panel.expire()


class Panel(QtWidgets.QDockWidget):
    def __init__(self) -> None:
        super().__init__("Flexion")
        self.setObjectName(_NAME)
        self.target: Any = None
        self.is_selecting = False
        self.verdict, self.notice, self.tree = _Banner(), _Banner(), Tree()
        self.colouring = QtWidgets.QCheckBox("Colour the rigid parts")
        self.buttons: dict[str, Any] = {}
        self._paint: Paint | None = None
        self._observer: _Observer | None = None
        self._timer = QtCore.QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._refresh_when_idle)
        self._lay_out()
        self.colouring.setChecked(True)
        self.colouring.toggled.connect(lambda _: self.refresh())
        self.tree.itemSelectionChanged.connect(self._select_chosen)
        self.tree.itemDoubleClicked.connect(lambda *_: self.buttons["Apply"].click())

    def _lay_out(self) -> None:
        for_rows: dict[str, tuple[str, Callable[[], None]]] = {
            "Apply": ("Make the chosen suggestion", lambda: self.run(actions.apply, self.tree.chosen())),
            "Delete": ("Delete the chosen constraints", lambda: self.run(actions.delete, self.tree.chosen())),
            "Lock": ("Keep repairs off the chosen constraints", lambda: self.run(actions.lock, self.tree.chosen())),
        }
        grid = QtWidgets.QGridLayout()
        for column, (name, (hint, work)) in enumerate(for_rows.items()):
            grid.addWidget(self._button(name, hint, work), 0, column)
        for column, (name, (hint, action)) in enumerate(actions.FOR_PART.items()):
            button = self._button(name, hint, lambda action=action: self.run(action))  # type: ignore[misc]
            button.setIcon(QtGui.QIcon(icon(name.lower())))
            grid.addWidget(button, 1, column)
        self.setWidget(QtWidgets.QWidget())
        layout = QtWidgets.QVBoxLayout(self.widget())
        for widget in (self.verdict, self.notice, self.tree, self.colouring):
            layout.addWidget(widget)
        layout.addLayout(grid)

    def _button(self, name: str, hint: str, work: Callable[[], None]) -> Any:
        button = self.buttons[name] = QtWidgets.QPushButton(name)
        button.setToolTip(hint)
        button.clicked.connect(lambda *_: work())
        return button

    def showEvent(self, event: Any) -> None:
        if self._observer is None:
            self._observer = _Observer(self)
            FreeCAD.addDocumentObserver(self._observer)
            FreeCADGui.Selection.addObserver(self._observer)
        self.expire()

    def hideEvent(self, event: Any) -> None:
        self._unpaint()
        self._timer.stop()

    def expire(self) -> None:
        """The colours go at once, for the faces may no longer be theirs."""
        self._unpaint()
        if self.isVisible():
            self._timer.start(_SETTLE_MILLISECONDS)

    def _refresh_when_idle(self) -> None:
        """FreeCAD runs timers in the middle of a long recompute."""
        if self.target is not None and self.target.Document.Recomputing:
            self.expire()
        else:
            self.refresh()

    def refresh(self) -> None:
        self._timer.stop()
        self._unpaint()
        self.notice.say("")
        try:
            self._show_diagnosis()
        except Error as error:
            self.tree.fill({})
            self.verdict.say(f"{error}\nThe stored constraints are kept.", _BAD)
        self._enable_buttons()

    def run(self, action: Callable[..., actions.Outcome], *arguments: Any) -> None:
        """Does something to the target's constraints, and says how it went."""
        try:
            text, is_warning = action(Constraints(self.target), *arguments)
            colour = _DOUBTFUL if is_warning else _PLAIN
        except Error as error:
            text, colour = str(error), _BAD
        self.refresh()
        self.notice.say("" if text in self.verdict.text() else text, colour)

    def _show_diagnosis(self) -> None:
        if self.target is None:
            self.tree.fill({})
            self.verdict.say("Select a part.")
            return
        constraints = Constraints(self.target)
        model = constraints.model()
        listed = model.constraints
        if not listed:
            self.tree.fill({})
            self.verdict.say(f"{self.target.Label} has no constraints yet.\n{_FIRST_STEPS}")
            return
        report = model.analyze()
        self.verdict.say(f"{self.target.Label}\n{report.summary}", _verdict_colour(report))
        self.tree.fill(sections(listed, report, constraints.object.LastEdit))
        if self.colouring.isChecked() and self.isVisible() and len(report.parts) > 1:
            self._paint = Paint(self.target, report.parts)

    def _unpaint(self) -> None:
        if self._paint is not None:
            self._paint.remove()
            self._paint = None

    def _select_chosen(self) -> None:
        self._enable_buttons()
        if self.target is not None:
            self.is_selecting = True
            try:
                select(self.target, [name for row in self.tree.chosen() for name in row.names])
            finally:
                self.is_selecting = False

    def _enable_buttons(self) -> None:
        rows = self.tree.chosen()
        chosen = [row.constraint for row in rows if row.constraint]
        is_enabled = {"Apply": len(rows) == 1 and rows[0].suggestion, "Delete": chosen, "Lock": chosen}
        for name, button in self.buttons.items():
            button.setEnabled(self.target is not None and bool(is_enabled.get(name, True)))
        self.buttons["Lock"].setText("Unlock" if chosen and all(own.locked for own in chosen) else "Lock")


def find_panel() -> Panel | None:
    panel: Panel | None = FreeCADGui.getMainWindow().findChild(QtWidgets.QDockWidget, _NAME)
    return panel


def open_panel(target: Any) -> Panel:
    """With no target, it stays on the one that it has."""
    panel = find_panel()
    if panel is None:
        panel = Panel()
        FreeCADGui.getMainWindow().addDockWidget(QtCore.Qt.RightDockWidgetArea, panel)
    panel.target = target or panel.target
    panel.show()
    panel.raise_()
    return panel


def show_panel(target: Any) -> Panel:
    panel = open_panel(target)
    panel.refresh()
    return panel
