"""The document object that holds a part's constraints.

Saved documents name this module, its classes and the properties below, so none may be renamed.
"""

from __future__ import annotations

from typing import Any

import FreeCAD

from .library import Error, icon
from .shapes import are_one, bare_model, shape_of
from .storage import Stateless, add_output, add_storage, check_format, read, write
from .written import Written, carried, with_relations

FORMAT = 1


class Feature(Stateless):
    # The constraints before the last edit, and after it.
    _last_edit: tuple[Written, Written] | None = None

    def execute(self, held: Any) -> None:
        """If this raises, the constraints stay with the shape that they were written for, and catch up later."""
        if held.Target is None:
            raise Error("The part is gone. Set Target to the one that takes its place.")
        written, changes = self.followed(held)
        if not are_one(held.Reference, written.shape):
            before = read(held)
            write(held, written)
            held.LastEdit = changes
            self._last_edit = before, read(held)
        report = (with_relations(written) if assumes_relations(held) else written.model()).analyze()
        held.Verdict = report.state
        # Added here, for the documents of the first release lack it.
        add_output(held, "App::PropertyBool", "Complete", "Nothing moves, all is met, and no overlap does harm")
        held.Complete = report.complete

    def onDocumentRestored(self, held: Any) -> None:
        """A document that a script saved has no view."""
        _attach_view(held)

    def followed(self, held: Any) -> tuple[Written, list[str]]:
        """The constraints on the target's present shape, and what it took to carry them there."""
        check_format(held.FlexionFormat, FORMAT)
        written, shape = read(held), shape_of(held.Target)
        # An edit that is taken back by hand, or by an undo that missed the recompute, gives back the very same text.
        if self._last_edit and not are_one(written.shape, shape):
            before, after = self._last_edit
            if written == after and before.bare.entities == bare_model(shape).entities:
                written = before
        return carried(written, shape)


class View(Stateless):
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
    add_storage(held)
    add_output(held, "App::PropertyString", "Verdict", "Whether it is well-, under- or over-constrained")
    add_output(held, "App::PropertyInteger", "FlexionFormat", "The version of these properties", is_hidden=True)
    held.FlexionFormat = FORMAT
    held.Target = target
    _attach(held)
    return held


def assumes_relations(held: Any) -> bool:
    return bool(getattr(held, "AssumeRelations", False))


def assume_relations(held: Any, is_assumed: bool) -> None:
    """The documents of the first release lack the property, and assume none."""
    if not hasattr(held, "AssumeRelations"):
        hint = "Faces that are parallel, square, coaxial or tangent count as meant to be"
        held.addProperty("App::PropertyBool", "AssumeRelations", "Flexion", hint)
    held.AssumeRelations = is_assumed


def _attach(held: Any) -> None:
    held.Proxy = Feature()
    _attach_view(held)


def _attach_view(held: Any) -> None:
    if FreeCAD.GuiUp and not isinstance(held.ViewObject.Proxy, View):
        held.ViewObject.Proxy = View()
