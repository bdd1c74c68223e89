"""The bar at the foot of the 3D view in which a value is typed, or dragged."""

from __future__ import annotations

import math
from typing import Any, Callable

from .dimensions import Dimension
from .library import Error
from .lines import call_of
from .parameters import Value, parse
from .qt import QtCore, QtWidgets

# On each side of the present value.
_SLIDER_STEPS = 50
_MARGIN, _WIDTH = 10, 560


def _step(number: float) -> float:
    """A round step, with which the slider reaches about half of the value to either side."""
    rough = abs(number) / (2 * _SLIDER_STEPS) or 0.2
    decade = 10.0 ** math.floor(math.log10(rough))
    return min((decade * factor for factor in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / rough)))


class Editor(QtWidgets.QFrame):
    """`preview` takes a number, and `accept` a number or a FreeCAD expression. An `Error` of theirs is shown here."""

    def __init__(
        self,
        canvas: Any,
        preview: Callable[[float], None],
        accept: Callable[[float | str], None],
        cancel: Callable[[], None],
    ) -> None:
        super().__init__(canvas)
        self._preview, self._accept, self._cancel = preview, accept, cancel
        self._value, self._first_text, self._canvas = Value(0, ""), "", canvas
        self.title, self.fault = QtWidgets.QLabel(), QtWidgets.QLabel()
        self.field, self.slider = QtWidgets.QLineEdit(), QtWidgets.QSlider(QtCore.Qt.Horizontal)
        # Moves of the slider that arrive during a slow preview are passed over.
        self._timer = QtCore.QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(lambda: self._attempt(lambda: self._preview(self._typed())))
        self._lay_out()
        self.slider.valueChanged.connect(self._slide)
        self.hide()

    def _lay_out(self) -> None:
        self.setFrameShape(QtWidgets.QFrame.StyledPanel)
        self.setAutoFillBackground(True)
        self.setAttribute(QtCore.Qt.WA_NoMousePropagation)
        self.setCursor(QtCore.Qt.ArrowCursor)
        for label in (self.title, self.fault):
            label.setTextFormat(QtCore.Qt.PlainText)
            label.setWordWrap(True)
        self.fault.setStyleSheet("QLabel { border: none; border-left: 5px solid #d55e00; padding: 2px }")
        self.field.setToolTip("Such as 12.5 or 1/2 in. With = before it, an expression: =Spreadsheet.B2")
        self.slider.setRange(-_SLIDER_STEPS, _SLIDER_STEPS)
        # Enter and Escape must still arrive after a click on the bar.
        for widget in (self, self.slider):
            widget.setFocusPolicy(QtCore.Qt.ClickFocus)
            widget.setFocusProxy(self.field)
        row = QtWidgets.QHBoxLayout()
        row.addWidget(self.field, 2)
        row.addWidget(self.slider, 3)
        for name, work in (("OK", self._finish), ("Cancel", self._cancel)):
            button = QtWidgets.QPushButton(name)
            button.clicked.connect(lambda *_, work=work: work())
            row.addWidget(button)
        layout = QtWidgets.QVBoxLayout(self)
        layout.addWidget(self.fault)
        layout.addWidget(self.title)
        layout.addLayout(row)

    def open(self, dimension: Dimension, expression: str | None) -> None:
        """`expression` is what FreeCAD works the value out from."""
        call = call_of(dimension.type, dimension.on)
        shared = f", shared by {dimension.uses} dimensions" if dimension.uses > 1 else ""
        self.title.setText(f"{dimension.parameter or call}{shared}{'' if dimension.id else ', a new dimension'}")
        self._value = dimension.value
        self._first_text = f"={expression}" if expression else str(self._value._replace(number=self._rounded()))
        self.slider.setValue(0)
        self.slider.setEnabled(not expression)
        self._timer.stop()
        self.field.setText(self._first_text)
        self._say("")
        self.show()
        self.raise_()
        self.field.selectAll()
        self.field.setFocus()

    def hideEvent(self, event: Any) -> None:
        self._timer.stop()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (QtCore.Qt.Key_Return, QtCore.Qt.Key_Enter):
            self._finish()
        elif event.key() == QtCore.Qt.Key_Escape:
            self._cancel()

    def event(self, event: Any) -> bool:
        # FreeCAD has Escape as a shortcut of its own.
        if event.type() == QtCore.QEvent.ShortcutOverride and event.key() == QtCore.Qt.Key_Escape:
            event.accept()
            return True
        return bool(super().event(event))

    def _rounded(self) -> float:
        return float(f"{self._value.number:.7g}")

    def _slide(self, place: int) -> None:
        step = _step(self._value.number)
        number = (round(self._value.number / step) + place) * step
        self.field.setText(str(self._value._replace(number=number)) if place else self._first_text)
        self.field.selectAll()
        self._timer.start(0)

    def _typed(self) -> float:
        text = self.field.text().strip()
        return self._value.number if text == self._first_text else parse(text, self._value.unit)

    def _finish(self) -> None:
        text = self.field.text().strip()
        self._timer.stop()
        if text == self._first_text:
            self._cancel()
        else:
            self._attempt(lambda: self._accept(text[1:] if text.startswith("=") else self._typed()))
            self.field.selectAll()

    def _attempt(self, work: Callable[[], None]) -> None:
        try:
            work()
            self._say("")
        except Error as error:
            self._say(str(error)[:1].upper() + str(error)[1:])

    def _say(self, fault: str) -> None:
        """The bar grows upwards, so that the slider stays under the pointer."""
        self.fault.setText(fault)
        self.fault.setVisible(bool(fault))
        room = self._canvas.rect()
        width = min(_WIDTH, room.width() - 2 * _MARGIN)
        height = self.layout().totalHeightForWidth(width)
        self.setGeometry((room.width() - width) // 2, room.height() - height - _MARGIN, width, height)
