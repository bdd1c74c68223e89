"""The document object that holds a part's constraints.

Saved documents name this module, its classes and the properties below, so none may be renamed.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, NamedTuple

import FreeCAD

from .library import Error, Model, icon
from .shapes import are_one, bare_model, shape_of

FORMAT = 1

_OUTPUT = 8
# A document that held one of these would not open again.
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


class _Written(NamedTuple):
    """Constraints, and the shape whose numbers they use."""

    bare: Model
    text: str

    def model(self) -> Model:
        model = self.bare.copy()
        model.add_constraints(self.text)
        return model


@lru_cache(maxsize=4)
def _carried(written: _Written, bare: Model) -> tuple[Model, list[str]]:
    if written.bare is bare:
        return written.model(), []
    update = written.model().update(bare)
    return update.model, [*update.warnings, *(str(change) for change in update.changes if change.kind != "renumber")]


class _Stateless:
    """All state is in properties, which FreeCAD saves and undoes. Its releases differ in which pair they call."""

    def dumps(self) -> None:
        return None

    def loads(self, state: object) -> None:
        return None

    __getstate__ = dumps
    __setstate__ = loads


class Feature(_Stateless):
    # The constraints before the last edit, and their text after it.
    _last_edit: tuple[_Written, str] | None = None

    def execute(self, held: Any) -> None:
        """If this raises, the constraints stay with the shape that they were written for, and catch up later."""
        if held.Target is None:
            raise Error("The part is gone. Set Target to the one that takes its place.")
        model, changes = self.followed(held)
        if not are_one(held.Reference, shape_of(held.Target)):
            before = self._written(held)
            store(held, model)
            held.LastEdit = changes
            self._last_edit = before, self._written(held).text
        report = model.analyze()
        held.Verdict = report.state
        # Added here, for the documents of the first release lack it.
        if not hasattr(held, "Complete"):
            _add_output(held, "App::PropertyBool", "Complete", "Nothing moves, all is met, and no overlap does harm")
        held.Complete = report.complete

    def onDocumentRestored(self, held: Any) -> None:
        """A document that a script saved has no view."""
        _attach_view(held)

    def followed(self, held: Any) -> tuple[Model, list[str]]:
        """The constraints on the target's present shape, and what it took to carry them there."""
        written, bare = self._written(held), bare_model(shape_of(held.Target))
        # An edit that is taken back by hand, or by an undo that missed the recompute, gives back what it dropped.
        if self._last_edit and written.bare is not bare:
            before, after = self._last_edit
            if written.text == after and before.bare.entities == bare.entities:
                written = before
        model, changes = _carried(written, bare)
        return model.copy(), changes

    def _written(self, held: Any) -> _Written:
        if held.FlexionFormat > FORMAT:
            raise Error("These constraints were saved by a later release of flexion. Install that one.")
        return _Written(bare_model(held.Reference), "\n".join(held.Constraints))


class View(_Stateless):
    def attach(self, view: Any) -> None:
        """It draws nothing, but the model tree greys out an object that has no display mode."""
        from pivy import coin

        view.addDisplayMode(coin.SoGroup(), self.getDefaultDisplayMode())

    def getDisplayModes(self, view: Any) -> list[str]:
        return [self.getDefaultDisplayMode()]

    def getDefaultDisplayMode(self) -> str:
        return "Plain"

    def getIcon(self) -> str:
        return icon("flexion")

    def doubleClicked(self, view: Any) -> bool:
        """The panel is built on this module, so it is reached through FreeCAD."""
        import FreeCADGui

        FreeCADGui.getWorkbench("FlexionWorkbench").show_panel(view.Object.Target)
        return True


def is_feature(candidate: Any) -> bool:
    return hasattr(candidate, "FlexionFormat")


def find(target: Any) -> Any:
    """The object that holds the target's constraints, or None."""
    held = next((own for own in target.InList if is_feature(own) and own.Target == target), None)
    # A document loses its proxies if it is saved where the workbench is not installed.
    if held is not None and not isinstance(held.Proxy, Feature):
        _attach(held)
    return held


def create(target: Any) -> Any:
    held = target.Document.addObject("App::FeaturePython", "Constraints")
    held.Label = f"{target.Label} constraints"
    held.addProperty("App::PropertyLinkGlobal", "Target", "Flexion", "The part that is constrained")
    held.addProperty("App::PropertyStringList", "Constraints", "Flexion", "The lines of its constraint file")
    for kind, name, hint, is_hidden in (
        ("App::PropertyString", "Verdict", "Whether it is well-, under- or over-constrained", False),
        ("App::PropertyStringList", "LastEdit", "What the last edit did to the constraints", False),
        ("Part::PropertyPartShape", "Reference", "The shape whose face numbers the constraints use", True),
        ("App::PropertyInteger", "FlexionFormat", "The version of these properties", True),
    ):
        _add_output(held, kind, name, hint, is_hidden)
    held.FlexionFormat = FORMAT
    held.Target = target
    _attach(held)
    return held


def _add_output(held: Any, kind: str, name: str, hint: str, is_hidden: bool = False) -> None:
    held.addProperty(kind, name, "Flexion", hint, _OUTPUT, True, is_hidden)


def _attach(held: Any) -> None:
    held.Proxy = Feature()
    _attach_view(held)


def _attach_view(held: Any) -> None:
    if FreeCAD.GuiUp and not isinstance(held.ViewObject.Proxy, View):
        held.ViewObject.Proxy = View()


def store(held: Any, model: Model) -> None:
    """`model` is of the target's present shape."""
    lines = [_NOT_XML.sub(" ", line) for line in model.constraint_text().rstrip("\n").split("\n")]
    shape = shape_of(held.Target)
    if lines != held.Constraints:
        held.Constraints = lines
    if not are_one(held.Reference, shape):
        held.Reference = shape
