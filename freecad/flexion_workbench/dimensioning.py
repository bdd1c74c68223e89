"""Ties the drawn dimensions, the bar that edits one and the preview together."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

import FreeCADGui

from .actions import Outcome
from .dimensions import Dimension, Drawn
from .editor import Editor
from .overlay import Overlay
from .parameters import expressions_on
from .parametric import Parametric
from .scene import Preview, view_of
from .selection import Instance

if TYPE_CHECKING:
    from flexion import Constraint, Driven


class Dimensioning:
    """`edit` is called with the id of a label that was double-clicked, and `changed` once a value has been built."""

    def __init__(self, edit: Callable[[str], None], changed: Callable[[Outcome], None]) -> None:
        self.overlay: Overlay | None = None
        self.editor: Editor | None = None
        #: The dimensions that are drawn.
        self.ids: list[str] = []
        self._edit, self._changed = edit, changed
        self._instance: Instance | None = None
        self._dimensions = Drawn([], {})
        self._edited: tuple[Parametric, Dimension] | None = None
        self._previews: Callable[[float], Driven] | None = None
        self._preview: Preview | None = None

    def show(self, instance: Instance, dimensions: Drawn, ids: list[str]) -> None:
        self.cancel()
        self._instance, self._dimensions, self.ids = instance, dimensions, ids
        view = view_of(instance)
        if self.overlay is not None and (view is None or self.overlay.canvas is not view.graphicsView()):
            self._discard_widgets()
        if self.overlay is None and view is not None:
            self.overlay = Overlay(view, self._edit)
            self.editor = Editor(self.overlay.canvas, self._show_preview, self._accept, self.cancel)
            self.overlay.destroyed.connect(self._forget_widgets)
        self._draw(dimensions, ids)

    def hide(self) -> None:
        self._dimensions = Drawn([], {})
        self.cancel()
        self._draw(self._dimensions, [])

    def edit(self, parametric: Parametric, dimension: Dimension) -> None:
        self.cancel()
        if self.editor is not None:
            self._edited = parametric, dimension
            self.editor.open(dimension, expressions_on(parametric.object).get(dimension.parameter or ""))

    def cancel(self) -> None:
        self._edited = self._previews = None
        if self.editor is not None:
            self.editor.hide()
        if self._preview is not None:
            self._remove_preview()
            self._draw(self._dimensions, self.ids)

    def _draw(self, dimensions: Drawn, ids: list[str]) -> None:
        if self.overlay is not None:
            self.overlay.draw(self._instance, dimensions.of(ids))
        if self.editor is not None:
            self.editor.raise_()

    def _show_preview(self, number: float) -> None:
        """A value that cannot be built leaves the last preview."""
        if self._edited is not None and self._instance is not None:
            parametric, dimension = self._edited
            self._previews = self._previews or parametric.previews(dimension)
            driven = self._previews(number)
            self._remove_preview()
            self._preview = Preview(parametric.object, self._instance, driven.shape)
            constraints = driven.model.constraints
            self._draw(Drawn(constraints, driven.model.drawings), _with_edited(self.ids, dimension, constraints))

    def _remove_preview(self) -> None:
        if self._preview is not None:
            self._preview.remove()
            self._preview = None

    def _accept(self, value: float | str) -> None:
        if self._edited is None:
            return
        parametric, dimension = self._edited
        self._remove_preview()
        self._draw(self._dimensions, self.ids)
        given_way = parametric.bind(dimension, value) if isinstance(value, str) else parametric.change(dimension, value)
        self.cancel()
        # A click on a face that is still selected would select the whole solid.
        FreeCADGui.Selection.clearSelection()
        self.ids = _with_edited(self.ids, dimension, parametric.model().constraints)
        replaced = [f"It takes the place of {own.before}." for own in given_way if own.before]
        self._changed(Outcome("\n".join(replaced)))

    def _discard_widgets(self) -> None:
        if self.overlay is not None and self.editor is not None:
            self.overlay.destroyed.disconnect(self._forget_widgets)
            self.overlay.draw(None, [])
            self.overlay.deleteLater()
            self.editor.deleteLater()
        self._forget_widgets()

    def _forget_widgets(self, *_: Any) -> None:
        """They go with their view when that is closed."""
        self.overlay = self.editor = self._edited = None
        self._remove_preview()


def _with_edited(ids: list[str], dimension: Dimension, constraints: list[Constraint]) -> list[str]:
    """A new dimension is the last that stands on its faces."""
    new = [own.id for own in constraints if tuple(own.on) == dimension.on and own.type == dimension.type]
    return list(dict.fromkeys([*ids, *([dimension.id] if dimension.id else new[-1:])]))
