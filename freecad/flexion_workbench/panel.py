"""The dock that shows a part's diagnosis and dimensions, and keeps them up to date."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Callable

import FreeCAD
import FreeCADGui

from . import actions
from .colours import Paint, by_part, by_status
from .controls import BAD, BY_PART, BY_STATUS, DOUBTFUL, PLAIN, Controls, verdict_colour
from .dimensioning import Dimensioning
from .dimensions import Dimension, Drawn, dimension_by_id, dimension_on
from .feature import is_feature
from .library import Error, Model
from .parametric import Parametric, constraints_of
from .qt import QtCore, QtWidgets
from .rows import Diagnosis, sections
from .selection import Instance, instance_of, select, selected
from .solid import BUILT, is_solid

_NAME = "FlexionPanel"
_SETTLE_MILLISECONDS = 100
_SUGGESTIONS = 5
_FIRST_STEPS = "Press Make parametric to edit it by its dimensions, or select faces and dimension it yourself."


class _Observer:
    """FreeCAD calls these by name, for every document and for the selection."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel

    def slotChangedObject(self, changed: Any, name: str) -> None:
        if name in ("Shape", "Tip", "Label", "Status") and changed == self._panel.target or is_feature(changed):
            self._panel.expire()

    def slotDeletedObject(self, deleted: Any) -> None:
        if deleted == self._panel.target:
            self._panel.target = deleted.Base if is_solid(deleted) else None
        self._panel.expire()

    def slotCreatedObject(self, created: Any) -> None:
        self._panel.expire()

    def slotUndoDocument(self, document: Any) -> None:
        self._panel.expire()

    slotRedoDocument = slotUndoDocument

    def slotDeletedDocument(self, document: Any) -> None:
        if self._panel.target is not None and self._panel.target.Document == document:
            self._panel.target = None
        self._panel.expire()

    def addSelection(self, *_: object) -> None:
        self._panel.notice_selection()

    removeSelection = clearSelection = addSelection


class Panel(Controls):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName(_NAME)
        self.target: Any = None
        self.dimensioning = Dimensioning(self.edit_constraint, self._show_outcome)
        self._shown: Diagnosis | None = None
        self._drawn_on: Any = None
        self._instance: Instance | None = None
        self._is_selecting = False
        self._paint: Paint | None = None
        self._observer: _Observer | None = None
        self._timer, self._selection_timer = QtCore.QTimer(self), QtCore.QTimer(self)
        for timer, work in ((self._timer, self._refresh_when_idle), (self._selection_timer, self._follow_selection)):
            timer.setSingleShot(True)
            timer.timeout.connect(work)

        for name, on_rows in (("Apply", actions.apply), ("Delete", actions.delete), ("Lock", actions.lock)):
            self.buttons[name].clicked.connect(lambda *_, action=on_rows: self.run(action, self.tree.chosen()))
        for name, (_, on_part) in actions.FOR_PART.items():
            self.buttons[name].clicked.connect(lambda *_, action=on_part: self.run(action))
        self.assuming.clicked.connect(lambda *_: self.run(actions.assume_relations, self.assuming.isChecked()))
        self.colouring.currentIndexChanged.connect(lambda _: self._colour())
        self.tree.itemSelectionChanged.connect(self._select_chosen)
        # The work fills the tree anew, so it waits until the click is over.
        self.tree.itemDoubleClicked.connect(lambda *_: QtCore.QTimer.singleShot(0, self._open_chosen))

    def showEvent(self, event: Any) -> None:
        if self._observer is None:
            self._observer = _Observer(self)
            FreeCAD.addDocumentObserver(self._observer)
            FreeCADGui.Selection.addObserver(self._observer)
        self.expire()

    def hideEvent(self, event: Any) -> None:
        self._clear_view()
        self._timer.stop()

    def expire(self) -> None:
        """The colours and dimensions go at once, for the faces may no longer be theirs."""
        self._clear_view()
        if self.isVisible():
            self._timer.start(_SETTLE_MILLISECONDS)

    def notice_selection(self) -> None:
        """FreeCAD tells of each face, so the work waits for the last."""
        if not self._is_selecting and self.isVisible():
            self._selection_timer.start(0)

    def refresh(self) -> None:
        self._timer.stop()
        self._clear_view()
        self.notice.say("")
        try:
            self._show_diagnosis()
        except Error as error:
            self.tree.fill({})
            self.verdict.say(f"{error}\nThe stored constraints are kept.", BAD)
        self.enable_buttons(self.target is not None)

    def run(self, action: Callable[..., actions.Outcome], *arguments: Any) -> None:
        """Does something to the target's constraints, and says how it went."""
        try:
            self._show_outcome(action(constraints_of(self.target), *arguments))
        except Error as error:
            self._show_outcome(actions.Outcome(str(error)), BAD)

    def edit_constraint(self, id: str) -> None:
        self._edit(lambda model: dimension_by_id(model, id))

    def edit_faces(self, names: list[str]) -> None:
        self._edit(lambda model: dimension_on(model, names))

    def _edit(self, find: Callable[[Model], Dimension]) -> None:
        """A part that is not parametric yet is made so."""
        try:
            if not is_solid(self.target):
                self.run(actions.make_parametric)
            elif self._shown is None:
                self.refresh()
            if is_solid(self.target):
                self._open_editor(find)
        except Error as error:
            self._show_outcome(actions.Outcome(str(error)), BAD)

    def _open_editor(self, find: Callable[[Model], Dimension]) -> None:
        parametric = Parametric(self.target)
        dimension = find(parametric.model())
        self._selection_timer.stop()
        if dimension.id is not None and dimension.id not in self.dimensioning.ids:
            self._draw([dimension.id])
        self.dimensioning.edit(parametric, dimension)

    def _show_outcome(self, outcome: actions.Outcome, colour: str = PLAIN) -> None:
        self.target = outcome.target or self.target
        self.refresh()
        self._selection_timer.stop()
        if outcome.drawn:
            self._draw(list(outcome.drawn))
        text = "" if outcome.text in self.verdict.text() else outcome.text
        self.notice.say(text, DOUBTFUL if outcome.is_warning else colour)

    def _refresh_when_idle(self) -> None:
        """FreeCAD runs timers in the middle of a long recompute."""
        if self.target is not None and self.target.Document.Recomputing:
            self.expire()
        else:
            self.refresh()

    def _show_diagnosis(self) -> None:
        is_parametric = self.target is not None and is_solid(self.target)
        self.assuming.setVisible(self.target is not None and not is_parametric)
        self.buttons["Make parametric"].setVisible(not is_parametric)
        if self.target is None:
            self.tree.fill({})
            self.verdict.say("Select a part.")
            return
        constraints = constraints_of(self.target)
        model, held = constraints.assumed(), constraints.object
        report = model.analyze()
        # The library lets go of Python's lock, so it can work out the advice while the lists are converted.
        with ThreadPoolExecutor(1) as worker:
            advice = worker.submit(lambda: (report.features, report.suggest(_SUGGESTIONS)))
            listed, drawings = model.constraints, model.drawings
        count = len(constraints.model().constraints if constraints.assumes_relations else listed)
        stated, assumed = listed[:count], listed[count:]
        last_edit = held.LastEdit if held else []
        diagnosis = Diagnosis(stated, assumed, constraints.waiting(), drawings, report, *advice.result(), last_edit)
        self.tree.fill(sections(diagnosis))
        self.assuming.setChecked(constraints.assumes_relations)
        self.verdict.say(f"{self.target.Label}\n{diagnosis.report.summary}", verdict_colour(diagnosis.report))
        if held is None:
            self.notice.say(_FIRST_STEPS)
        elif isinstance(constraints, Parametric) and held.Status != BUILT:
            self.verdict.say(f"{self.target.Label}\n{held.Status}", DOUBTFUL if held.isValid() else BAD)
            self.buttons["Make parametric"].setVisible(not constraints.keeps_topology)

        is_same_part = self._drawn_on == self.target
        self._shown, self._drawn_on = diagnosis, self.target
        kept = [id for id in self.dimensioning.ids if is_same_part and id in diagnosis.drawings]
        self._draw(kept or [own.id for own in diagnosis.dimensions_near([])])
        self._colour()

    def _draw(self, ids: list[str]) -> None:
        if self._shown is not None and self.isVisible():
            self._instance = instance_of(self.target, self._instance)
            self.dimensioning.show(self._instance, Drawn(self._shown.stated, self._shown.drawings), ids)

    def _colour(self) -> None:
        if self._paint is not None:
            self._paint.remove()
            self._paint = None
        report = self._shown.report if self._shown and self.isVisible() else None
        mode = self.colouring.currentText()
        self.show_legend(report if mode == BY_STATUS else None)
        if report is not None and mode in (BY_STATUS, BY_PART):
            self._paint = Paint(self.target, by_status(report) if mode == BY_STATUS else by_part(report))

    def _clear_view(self) -> None:
        self._shown = None
        self._colour()
        self.dimensioning.hide()

    def _follow_selection(self) -> None:
        """Draws the dimensions of the selected faces. On a parametric solid, a value can be typed at once."""
        target, names = selected()
        if target not in (None, self.target) and (self.target is None or constraints_of(target).object):
            self.target = target
            self.refresh()
        elif self._timer.isActive():
            self._selection_timer.start(_SETTLE_MILLISECONDS)
        if self._shown is None:
            return
        faces = [name.replace("Face", "F") for name in names if target == self.target and name.startswith("Face")]
        self._draw([own.id for own in self._shown.dimensions_near(faces)])
        # Elsewhere a face is picked for other work, and the keys are not ours to take.
        if faces and is_solid(target) and FreeCADGui.activeWorkbench().name() == "FlexionWorkbench":
            with suppress(Error):
                self._open_editor(lambda model: dimension_on(model, names))

    def _select_chosen(self) -> None:
        self.enable_buttons(self.target is not None)
        if self.target is not None:
            rows = self.tree.chosen()
            self._instance, self._is_selecting = instance_of(self.target, self._instance), True
            try:
                select(self.target, self._instance, [name for row in rows for name in row.names])
            finally:
                self._is_selecting = False
            self._selection_timer.stop()
            self._draw(list(dict.fromkeys(own.id for row in rows for own in row.dimensions)))

    def _open_chosen(self) -> None:
        rows = self.tree.chosen()
        if len(rows) == 1 and rows[0].constraint and rows[0].dimensions:
            self.edit_constraint(rows[0].constraint.id)
        else:
            self.buttons["Apply"].click()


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
