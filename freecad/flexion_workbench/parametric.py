"""What can be done with a parametric solid. Each change is one step to undo, and a refused one changes nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable, Mapping

from . import parameters, solid
from .constraints import Constraints
from .dimensions import Dimension, dimension_on
from .library import Error, Model, Progress
from .lines import Lines, call_of, text_of
from .parameters import Value
from .shapes import Key, are_congruent, owner, shape_of
from .storage import check_format, read, undo_step, write
from .written import Written

if TYPE_CHECKING:
    from flexion import Change, Driven

_OTHER_FACES = (
    "These values have changed which faces the solid has, so its constraints cannot be changed here. "
    "Put the values back, or press Make parametric to go on from this shape."
)
_OTHER_SIDE = (
    "These constraints would give another solid from the base, for a face has passed one that it is measured from. "
    "Press Make parametric to go on from this shape."
)


class Parametric(Constraints):
    """The constraints of a parametric solid, which `make` adds to a document. `model` is of the solid as last built."""

    def __init__(self, target: Any) -> None:
        super().__init__(target)
        if not solid.is_solid(self.target):
            raise Error(f"{self.target.Label} is not parametric; use Parametric.make")
        solid.attach(self.target)

    @classmethod
    def make(cls, part: Any, *, progress: Progress = None) -> Parametric:
        """Infers the part's design. If it has constraints already, those are completed instead."""
        base = owner(part)
        if not shape_of(base).countElement("Face"):
            raise Error(f"{base.Label} has no faces")
        stated = cls(base) if solid.is_solid(base) else Constraints(base)
        model, own = stated.assumed(), {constraint.id for constraint in stated.model().constraints}
        if own:
            model.set_free_sizes()
            model = model.repair(progress=progress).model
            if not model.parameters:
                parameters.name_values(model, {kept.id for kept in model.constraints if kept.id in own and kept.value})
        else:
            model = stated._bare()
            model.add_constraints(model.infer(progress=progress))
        written = Written(Key(shape_of(base)), text_of(model))
        # This can fail, so it goes before anything is changed.
        solid.drive(written, {})
        with undo_step(base.Document, "Make parametric"):
            made = solid.create(base, written)
            parameters.check_names(made, model)
            base.Document.recompute()
        return cls(made)

    @property
    def object(self) -> Any:
        """The solid, whose properties are the parameters."""
        return self.target

    @property
    def assumes_relations(self) -> bool:
        return False

    def assume_relations(self, is_assumed: bool) -> None:
        raise Error("A parametric solid is driven by its written constraints alone.")

    @property
    def keeps_topology(self) -> bool:
        """Whether the solid has the base's faces, with their numbers."""
        return self._driven().keeps_topology

    def model(self) -> Model:
        return self._driven().model.copy()

    def set_dimension(self, *faces: str, value: float) -> list[Change]:
        """Gives one face a new size, or two a new distance or angle, in millimetres or degrees.

        Returns the changes to the constraints that gave way to it.
        """
        return self.change(dimension_on(self.model(), list(faces)), value)

    def previews(self, dimension: Dimension) -> Callable[[float], Driven]:
        """For a drag: what `change` would give for each number, without the slow checks. The document is not changed.

        It keeps one model, whose drives share their set-up.
        """
        if dimension.id is None:
            model, others, what = self._yielding(), {}, call_of(dimension.type, dimension.on)
        else:
            model, others, what = self._written().model(), self.target.Built, dimension.parameter or dimension.id
        return lambda number: model.drive({**others, what: str(Value(number, dimension.value.unit))}, preview=True)

    def change(self, dimension: Dimension, number: float) -> list[Change]:
        """A dimension that has no parameter gets one. A new dimension takes the place of one that gave its value."""
        if dimension.id is None:
            return self._add_dimension(dimension, number)
        written = self._written()
        model = written.model()
        name = dimension.parameter or "".join(parameters.name_values(model, {dimension.id}))
        if not name:
            raise Error(f"{dimension.id} follows a face that has split, and has no value of its own")
        self._rebuild(written._replace(text=text_of(model)), {name: number}, f"Change {name}")
        return []

    def bind(self, dimension: Dimension, expression: str) -> list[Change]:
        """Lets a FreeCAD expression, such as a spreadsheet's cell, give the value."""
        try:
            result = self.target.evalExpression(expression)
            number = float(result)
        except Exception as error:
            raise Error(f"FreeCAD cannot work out {expression}: {error}") from None
        with undo_step(self.target.Document, "Bind a parameter"):
            before = parameters.numbers_on(self.target)
            given_way = self.change(dimension, number)
            name = dimension.parameter or (parameters.numbers_on(self.target).keys() - before.keys()).pop()
            try:
                self.target.setExpression(name, expression)
            except RuntimeError as error:
                raise Error(f"{name} cannot follow {expression}: {error}") from None
            self.target.Document.recompute()
        return given_way

    def _driven(self) -> Driven:
        return solid.drive(self._written(), self.target.Built)

    def _built_numbers(self) -> dict[str, float]:
        model = self._written().model()
        model.set(self.target.Built)
        return {name: own.number for name, own in parameters.values_of(model).items()}

    def _written(self) -> Written:
        """The constraints on the base."""
        check_format(self.target.ParametricFormat, solid.FORMAT)
        return read(self.target)

    def _write(self, written: Written, title: str) -> None:
        self._rebuild(written, {}, title)

    def _store(self, model: Model, title: str, is_amended: bool) -> None:
        """While the topology holds, the solid's face numbers are the base's, so the text serves for both."""
        self._check_topology()
        model = model.copy()
        before = {own.id for own in self.model().constraints} if is_amended else set()
        added = {own.id for own in model.constraints if is_amended and own.value and own.id not in before}
        # An edit of the base would put a plain number back to what the base measures.
        on_base = self._written()._replace(text=text_of(model)).model()
        parameters.name_values(model, added | {own.constraint for own in on_base.analyze().violated})
        self._adopt(model, [text_of(model)], title, is_amended)

    def _adopt(self, model: Model, texts: list[str], title: str, is_amended: bool = True) -> None:
        """Keeps the first text that makes of the base what `model` makes of the present solid."""
        stored, expected = self._written(), model.drive().shape if model.analyze().flexion == 0 else None
        old, new = self._built_numbers(), parameters.values_of(model)
        changed = {name: own.number for name, own in new.items() if name not in old or not own.is_close(old[name])}
        for text in texts:
            written = self._as_on_base(text) if is_amended else Written(stored.key, text)
            settings = parameters.settings(written.model(), {name: own.number for name, own in new.items()})
            try:
                is_same = expected is None or are_congruent(solid.drive(written, settings).shape, expected)
            except Error:
                continue
            if is_same:
                self._rebuild(written, changed, title)
                return
        raise Error(_OTHER_SIDE)

    def _as_on_base(self, text: str) -> Written:
        """Takes back what driving did to a text: the new values, and the signs of distances that changed sides."""
        stored = self._written()
        before, model = stored.model(), stored._replace(text=text).model()
        driven, now = ({own.id: own.expression for own in each.constraints} for each in (self.model(), model))
        free = parameters.free_parameters(model)
        model.set({name: own.expression for name, own in parameters.free_parameters(before).items() if name in free})
        for own in before.constraints:
            if own.expression and own.id in now and now[own.id] == driven.get(own.id) != own.expression:
                model.set({own.id: own.expression})
        return stored._replace(text=text_of(model))

    def _rebuild(self, written: Written, changed: Mapping[str, float], title: str) -> None:
        """Sets the `changed` properties, and frees them from their expressions. The rest are as last built."""
        model = written.model()
        settings = parameters.settings(model, {**self._built_numbers(), **changed})
        # These can fail, so they go before anything is changed.
        parameters.check_names(self.target, model)
        solid.drive(written, settings)
        with undo_step(self.target.Document, title):
            write(self.target, written)
            self.target.Built = settings
            for name in changed.keys() & parameters.expressions_on(self.target).keys():
                self.target.setExpression(name, None)
            parameters.show_on(self.target, model, changed)
            self.target.touch()
            self.target.Document.recompute()

    def _check_topology(self) -> None:
        if not self.keeps_topology:
            raise Error(_OTHER_FACES)

    def _yielding(self) -> Model:
        """The model, in which a constraint gives way to a new one unless it is locked or an expression drives it."""
        self._check_topology()
        model, bound = self.model(), parameters.expressions_on(self.target)
        firm = {id for name, own in model.parameters.items() if name in bound for id in own.used_by}
        lines = Lines(model)
        for own in model.constraints:
            if not own.locked and own.id not in firm:
                lines.mark_inferred(own)
        return Written(Key(shape_of(self.target)), str(lines)).model()

    def _add_dimension(self, dimension: Dimension, number: float) -> list[Change]:
        call, value = call_of(dimension.type, dimension.on), Value(number, dimension.value.unit)
        trial = self._yielding().drive({call: str(value)})
        given_way = [own for own in trial.changes if "gives way" in own.reason]
        model = self.model()
        used = list(parameters.free_parameters(model))
        for own in given_way:
            if own.before:
                model.remove(own.before.id)
            if own.after:
                model.add(own.after.type, *own.after.on)
        (name,) = parameters.define(model, [(dimension.type, value)])
        model.add_constraints(f"{call} = {name}")
        lines = Lines(model)
        for parameter in used:
            lines.delete_if_unused(parameter)
        same_side = str(lines)
        # On the base, the two faces may lie the other way round.
        lines[model.constraints[-1].id] = f"{call} = -{name}"
        self._adopt(model, [same_side, str(lines)], "Add a dimension")
        return given_way


def constraints_of(target: Any) -> Constraints:
    """As the workbench's commands see a part."""
    return Parametric(target) if solid.is_solid(owner(target)) else Constraints(target, assume_relations=True)
