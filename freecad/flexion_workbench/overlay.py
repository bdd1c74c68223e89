"""Dimensions drawn over the 3D view. The library says where their lines run; the labels are placed here."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any, Callable

from .dimensions import caption
from .qt import QtCore, QtGui, QtWidgets
from .scene import project
from .selection import Instance

if TYPE_CHECKING:
    from flexion import Constraint, Drawing

_INK = "#0050a0"
_LABEL_STYLE = f"""
    QLabel {{ color: #1d2733; background: white; border: 1px solid {_INK}; padding: 1px 4px }}
    QLabel:hover {{ background: #d5eafa }}
"""
# The view sends no word when its camera moves.
_FOLLOW_MILLISECONDS = 25
# In pixels. The navigation cube is at the top right unless the user has moved it.
_ARROW, _GAP, _CUBE = 9, 14, 135
# How far up or down a label may go, in labels' heights. One that finds no place is left out.
_MOST_ROWS = 10


class Label(QtWidgets.QLabel):
    def __init__(self, parent: Any, text: str, edit: Callable[[], None]) -> None:
        super().__init__(parent)
        self._edit = edit
        self.setTextFormat(QtCore.Qt.PlainText)
        self.setText(text)
        self.setStyleSheet(_LABEL_STYLE)
        self.setToolTip("Double-click to change")
        self.setCursor(QtCore.Qt.PointingHandCursor)
        self.adjustSize()

    def mousePressEvent(self, event: Any) -> None:
        """The view would take the click, and clear the selection."""

    def mouseReleaseEvent(self, event: Any) -> None:
        """Likewise."""

    def mouseDoubleClickEvent(self, event: Any) -> None:
        # Editing draws the labels anew, and this one must outlive its own event.
        QtCore.QTimer.singleShot(0, self._edit)


class Overlay(QtWidgets.QWidget):
    """It lets the mouse through, so the labels, which must not, are its siblings."""

    def __init__(self, view: Any, edit: Callable[[str], None]) -> None:
        self.canvas = view.graphicsView()
        super().__init__(self.canvas)
        self.setAttribute(QtCore.Qt.WA_TransparentForMouseEvents)
        self.view = view
        self.labels: dict[str, Label] = {}
        self._edit = edit
        self._instance: Instance | None = None
        self._drawings: list[Drawing] = []
        self._pixels: list[list[Any]] = []
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._follow)

    def draw(self, instance: Instance | None, dimensions: list[tuple[Constraint, Drawing]]) -> None:
        for label in self.labels.values():
            label.hide()
            label.deleteLater()
        self.labels = {
            own.id: Label(self.canvas, caption(own, drawing), partial(self._edit, own.id))
            for own, drawing in dimensions
        }
        self._instance, self._drawings, self._pixels = instance, [drawing for _, drawing in dimensions], []
        self.setVisible(bool(dimensions))
        if dimensions:
            self._follow()
            self._timer.start(_FOLLOW_MILLISECONDS)
        else:
            self._timer.stop()

    def _follow(self) -> None:
        if self._instance is None or self._instance.object is None or not self.isVisible():
            return
        self.setGeometry(self.canvas.rect())
        points = ([*own.ends, *(end for line in own.extensions for end in line)] for own in self._drawings)
        pixels = [project(self.view, self._instance, self.size(), own) for own in points]
        if pixels != self._pixels:
            self._pixels = pixels
            self._place_labels()
            self.update()

    def _place_labels(self) -> None:
        """Each goes to the nearest place that leaves the others, and the short lines, in view."""
        view = QtCore.QRectF(self.rect())
        spans = [QtCore.QRectF(start, end).normalized() for start, end, *_ in self._pixels]
        taken = [span.adjusted(-4, -4, 4, 4) for span in spans if max(span.width(), span.height()) < 12 * _GAP]
        taken.append(QtCore.QRectF(view.right() - _CUBE, 0, _CUBE, _CUBE))
        for label, span in zip(self.labels.values(), spans):
            box = QtCore.QRectF(label.rect())
            for offset in _offsets(box, outward=1 if span.center().x() > view.center().x() else -1):
                box.moveCenter(span.center() + offset)
                box.moveLeft(max(0, min(box.left(), view.right() - box.width())))
                if view.contains(box) and not any(box.intersects(other) for other in taken):
                    label.move(box.topLeft().toPoint())
                    label.show()
                    taken.append(box.adjusted(-3, -3, 3, 3))
                    break
            else:
                label.hide()

    def paintEvent(self, event: Any) -> None:
        painter = QtGui.QPainter(self)
        painter.setRenderHint(QtGui.QPainter.Antialiasing)
        # A white edge sets the lines off from a dark background.
        for colour, width in ((QtGui.QColor(255, 255, 255, 150), 2.0), (QtGui.QColor(_INK), 0.0)):
            painter.setBrush(colour)
            for label, (start, end, *extensions) in zip(self.labels.values(), self._pixels):
                painter.setPen(QtGui.QPen(colour, width + 1))
                for first, second in zip(extensions[::2], extensions[1::2]):
                    painter.drawLine(first, second)
                if label.isVisible():
                    painter.drawLine((start + end) / 2, _nearest(label.geometry(), (start + end) / 2))
                painter.setPen(QtGui.QPen(colour, width + 1.6))
                _draw_span(painter, start, end)
        painter.end()


def _offsets(box: Any, outward: int) -> list[Any]:
    across, step = outward * (box.width() / 2 + 2 * _GAP), box.height() + 4
    rows = sorted(range(-_MOST_ROWS, _MOST_ROWS + 1), key=abs)
    return [QtCore.QPointF(), *(QtCore.QPointF(x, row * step) for row in rows for x in (across, -across))]


def _nearest(box: Any, point: Any) -> Any:
    return QtCore.QPointF(min(max(point.x(), box.left()), box.right()), min(max(point.y(), box.top()), box.bottom()))


def _draw_span(painter: Any, start: Any, end: Any) -> None:
    """A dimension line. Where its arrowheads do not fit inside it, they stand outside."""
    length = math.hypot((end - start).x(), (end - start).y())
    if length < 1:
        painter.drawEllipse(start, 2.5, 2.5)
        return
    along = (end - start) * (_ARROW / length) * (1 if length > 2.5 * _ARROW else -1)
    across = QtCore.QPointF(-along.y(), along.x()) * 0.28
    painter.drawLine(start, end)
    for tip, back in ((start, start + along), (end, end - along)):
        painter.drawPolygon(QtGui.QPolygonF([tip, back + across, back - across]))
