"""The document object whose shape is its base's, driven by its parameters.

Every recompute starts from the base's shape, so errors do not pile up. The stored constraints, `Built` and `Shape`
change only when a drive succeeds, and so always describe the last good solid.

Saved documents name this module, its classes and the properties below, so none may be renamed.
"""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any, Mapping

import FreeCAD

from . import parameters
from .library import Error, icon
from .shapes import Key, bare_model, shape_of
from .storage import Stateless, add_output, add_storage, check_format, read, write
from .written import Written, carried

if TYPE_CHECKING:
    from flexion import Driven

FORMAT = 1
#: The status of a solid about which there is nothing more to say.
BUILT = "Built."


def drive(written: Written, settings: Mapping[str, str]) -> Driven:
    """The result is shared, so copy its model to change it."""
    return _drive(written.key, written.text, tuple(sorted(settings.items())))


@lru_cache(maxsize=4)
def _drive(key: Key, text: str, settings: tuple[tuple[str, str], ...]) -> Driven:
    model = Written(key, text).model()
    if not model.constraints:
        # The library would infer some, of which the document knows nothing.
        model.add("fixed", "F1")
        driven = model.drive()
        driven.model.remove(driven.model.constraints[0].id)
        return driven
    return model.drive(dict(settings))


class Solid(Stateless):
    def execute(self, solid: Any) -> None:
        try:
            self._build(solid)
        except Error as error:
            solid.Status = f"Not built: {str(error).rstrip('.')}. The last good shape is kept."
            # FreeCAD then marks the object, and leaves what is built on it as it is.
            raise Error(solid.Status) from None

    def onDocumentRestored(self, solid: Any) -> None:
        """A document that a script saved has no view."""
        _attach_view(solid)

    def _build(self, solid: Any) -> None:
        check_format(solid.ParametricFormat, FORMAT)
        if solid.Base is None:
            raise Error("the base is gone; set Base to the part that takes its place")
        before, numbers = read(solid), parameters.numbers_on(solid)
        written, changes = _on_base(before, shape_of(solid.Base))
        model = written.model()
        if changes is not None:
            numbers.update(_following(solid, before, written))
        parameters.check_names(solid, model)
        settings = parameters.settings(model, numbers)
        driven = drive(written, settings)

        write(solid, written)
        parameters.show_on(solid, model, numbers)
        if changes is not None:
            solid.LastEdit = changes
        solid.Built = settings
        solid.Status = _status_of(driven)
        solid.Shape = driven.shape
        if FreeCAD.GuiUp:
            _carry_colours(solid, driven)


def _on_base(written: Written, base: Any) -> tuple[Written, list[str] | None]:
    """The constraints on the base as it is now, and the changes to them if it has been edited."""
    if written.key == Key(base):
        return written, None
    # A document that is opened again holds two copies of the one shape.
    is_copy = written.shape.countElement("Edge") == base.countElement("Edge")
    if is_copy and written.bare.entities == bare_model(base).entities:
        return written._replace(key=Key(base)), None
    return carried(written, base)


def _following(solid: Any, before: Written, after: Written) -> dict[str, float]:
    """A parameter that still has the old base's value takes the new base's. One that the user has set holds."""
    old = parameters.values_of(before.model().update(before.bare).model)
    numbers, bound = parameters.numbers_on(solid), parameters.expressions_on(solid)
    return {
        name: value.number
        for name, value in parameters.values_of(after.model()).items()
        if name in old and name in numbers and name not in bound and old[name].is_close(numbers[name])
    }


def _carry_colours(solid: Any, driven: Driven) -> None:
    """Where the base's faces differ in colour, each keeps its own, until the user gives the solid one colour."""
    old = getattr(solid.Base.ViewObject, "DiffuseColor", [])
    if len(old) == len(driven.faces) and len(set(old)) > 1 and len(set(solid.ViewObject.DiffuseColor)) > 1:
        by_face = {name: old[int(face.old[1:]) - 1] for face in driven.faces for name in face.new}
        count = solid.Shape.countElement("Face")
        solid.ViewObject.DiffuseColor = [by_face.get(f"F{index + 1}", old[0]) for index in range(count)]


def _status_of(driven: Driven) -> str:
    if driven.keeps_topology:
        return " ".join([BUILT, *driven.warnings])
    gone = sum(not face.new for face in driven.faces)
    split = sum(len(face.new) > 1 for face in driven.faces)
    counts = ((gone, "gone"), (split, "split"), (len(driven.new_faces), "new"))
    what = ", ".join(f"{count} {word}" for count, word in counts if count)
    note = f"Built, with other faces than the base has{f' ({what})' if what else ''}. Face numbers have changed."
    return " ".join([note, *driven.warnings])


class View(Stateless):
    def attach(self, view: Any) -> None:
        self._view = view

    def getIcon(self) -> str:
        return icon("make_parametric")

    def claimChildren(self) -> list[Any]:
        base = self._view.Object.Base
        return [] if base is None else [base]

    def onDelete(self, view: Any, _: object) -> bool:
        solid = view.Object
        if solid.Base is not None:
            _take_place(solid.Base, of=solid)
        return True

    def doubleClicked(self, view: Any) -> bool:
        """The panel is built on this module, so it is reached through FreeCAD."""
        import FreeCADGui

        FreeCADGui.getWorkbench("FlexionWorkbench").show_panel(view.Object)
        return True


def is_solid(candidate: Any) -> bool:
    return "ParametricFormat" in candidate.PropertiesList and not candidate.isDerivedFrom("App::Link")


def create(base: Any, written: Written) -> Any:
    """The new object takes the base's place, in view and in every link."""
    solid = base.Document.addObject("Part::FeaturePython", "Parametric")
    solid.Label = f"{base.Label} parametric"
    solid.addProperty("App::PropertyLinkGlobal", "Base", "Flexion", "The part whose shape is driven")
    add_storage(solid)
    solid.setEditorMode("Constraints", ["ReadOnly"])
    add_output(solid, "App::PropertyString", "Status", "Whether the values could be built, and if not, why")
    add_output(solid, "App::PropertyMap", "Built", "The values of the last good shape", is_hidden=True)
    add_output(solid, "App::PropertyInteger", "ParametricFormat", "The version of these properties", is_hidden=True)
    solid.ParametricFormat, solid.Base = FORMAT, base
    write(solid, written)
    attach(solid)

    group = base.getParentGeoFeatureGroup() or base.getParentGroup()
    if group is not None and not group.isDerivedFrom("PartDesign::Body"):
        group.addObject(solid)
        solid.Placement = base.Placement
    else:
        solid.Placement = base.getGlobalPlacement()
    if FreeCAD.GuiUp:
        for name in ("ShapeColor", "LineColor", "Transparency", "DiffuseColor", "Deviation", "AngularDeflection"):
            if hasattr(base.ViewObject, name):
                setattr(solid.ViewObject, name, getattr(base.ViewObject, name))
    _take_place(solid, of=base)
    return solid


def _take_place(new: Any, of: Any) -> None:
    links = [own for own in of.InList if own.isDerivedFrom("App::Link") and own.LinkedObject == of]
    for link in links:
        link.LinkedObject = new
    # A part that is seen only through its links stays so.
    new.Visibility, of.Visibility = of.Visibility or not links, False


def attach(solid: Any) -> None:
    """A document loses its proxies if it is saved where the workbench is not installed."""
    if not isinstance(solid.Proxy, Solid):
        solid.Proxy = Solid()
        _attach_view(solid)


def _attach_view(solid: Any) -> None:
    if FreeCAD.GuiUp and not isinstance(solid.ViewObject.Proxy, View):
        solid.ViewObject.Proxy = View()
