"""What can be done with a part's constraints. Each change is one step to undo."""

from __future__ import annotations

import os
import shutil
import tempfile
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from . import feature
from .library import Error, Model, Progress
from .lines import text_of
from .shapes import Key, bare_model, owner, shape_of
from .storage import undo_step, write
from .written import Written, with_relations

if TYPE_CHECKING:
    from flexion import Annotation, Change, Constraint, Report


class Constraints:
    """The constraints on a document object that has a shape. The first change adds their own object.

    With `assume_relations`, a part that has no constraints yet is read as a drawing is: the relations that its geometry
    shows go without saying, and every radius needs a dimension.
    """

    def __init__(self, target: Any, *, assume_relations: bool = False) -> None:
        self.target = owner(target)
        self._starts_assuming = assume_relations

    @property
    def object(self) -> Any:
        """The document object that holds them, or None."""
        return feature.find(self.target)

    @property
    def assumes_relations(self) -> bool:
        held = self.object
        return self._starts_assuming if held is None else feature.assumes_relations(held)

    def model(self) -> Model:
        """A copy, on the target's present shape without its placement. `store` keeps changes to it."""
        return self._written().model()

    def report(self) -> Report:
        """Of the constraints, and the relations if they are assumed."""
        return self.assumed().analyze()

    def assumed(self) -> Model:
        """`model`, with the relations if they are assumed."""
        return with_relations(self._written()) if self.assumes_relations else self.model()

    def waiting(self) -> list[Constraint]:
        """Those whose faces are absent, in the face numbers that they last had. They return with their faces."""
        return self._written().waiting_constraints()

    def store(self, model: Model, title: str = "Change constraints") -> None:
        """`title` names the step in the Undo menu."""
        self._store(model, title, is_amended=True)

    def forget(self, *waiting: Constraint) -> None:
        """Deletes constraints that wait."""
        self._write(self._written().without_waiting(waiting), "Delete constraints")

    def assume_relations(self, is_assumed: bool) -> None:
        written = self._written()
        with undo_step(self.target.Document, "Assume relations"):
            feature.assume_relations(self.object or feature.create(self.target), is_assumed)
            self._write(written, "Assume relations")

    def add(self, type: str, *on: str) -> tuple[str, list[str]]:
        """Adds a constraint with its measured value. Returns its id, and the ids of those that it repeats."""
        model = self.model()
        repeated = model.analyze().probe(type, *on).group
        value = next((fitting.value for fitting in model.fitting_constraints(*on) if fitting.type == type), None)
        id = model.add(type, *on, value=value)
        self.store(model, "Add constraint")
        return id, repeated

    def add_text(self, text: str) -> None:
        """Adds the lines of a constraint file."""
        model = self.model()
        model.add_constraints(text)
        self.store(model, "Add constraints")

    def remove(self, *ids: str) -> None:
        model = self.model()
        for id in ids:
            model.remove(id)
        self.store(model, "Delete constraints")

    def set_locked(self, ids: list[str], locked: bool) -> None:
        model = self.model()
        for id in ids:
            model.set_locked(id, locked)
        self.store(model, "Lock constraints" if locked else "Unlock constraints")

    def apply(self, suggestion: Change) -> None:
        model = self.model()
        model.apply(suggestion)
        self.store(model, "Apply suggestion")

    def repair(self) -> list[Change]:
        repaired, changes = self._repaired()
        if changes:
            self.store(repaired, "Repair constraints")
        return changes

    def infer(self) -> None:
        """Replaces the constraints with a complete set."""
        model = self._bare()
        model.add_constraints(model.infer())
        self._store(model, "Infer constraints", is_amended=False)

    def import_file(self, path: str) -> None:
        """Replaces the constraints with a file's."""
        model = self._bare()
        model.add_constraint_file(path)
        self._store(model, "Import constraints", is_amended=False)

    def import_pmi(self, path: str, *, progress: Progress = None) -> list[Annotation]:
        """Replaces the constraints with the AP242 dimensions of the STEP file that the part came from.

        Returns the file's annotations, each with its constraints or the reason why it has none.
        """
        source = Model.from_file(path, progress=progress)
        source.set_free_sizes()
        annotations = source.add_pmi(progress=progress)
        if not source.constraints:
            raise Error(f"{path} has no AP242 dimensions that can be used")
        # FreeCAD numbers the faces in its own way.
        update = source.update(self._bare(), progress=progress)
        if update.new_faces or any(change.kind == "revalue" for change in update.changes):
            raise Error(f"{path} is not the file of {self.target.Label}, or the part has been edited since")
        self._store(update.model, "Load dimensions", is_amended=False)
        kept = {own.id for own in update.model.constraints}
        lost = partial(replace, constraints=[], reason="what it is on is not part of this solid")
        return [own if own.reason or kept.intersection(own.constraints) else lost(own) for own in annotations]

    def export_file(self, path: str) -> None:
        """The file is never seen half written."""
        text, place = self.assumed().constraint_text(), os.path.realpath(path)
        try:
            with tempfile.TemporaryDirectory(dir=os.path.dirname(place)) as folder:
                draft = os.path.join(folder, "draft")
                with open(draft, "w", encoding="utf-8") as file:
                    file.write(text)
                if os.path.exists(place):
                    shutil.copymode(place, draft)
                os.replace(draft, place)
        except OSError as error:
            raise Error(f"{path}: {error.strerror}") from None

    def _bare(self) -> Model:
        return bare_model(shape_of(self.target)).copy()

    def _written(self) -> Written:
        held = self.object
        if held is None:
            return Written(Key(shape_of(self.target)), "sizes free" if self._starts_assuming else "")
        written: Written = held.Proxy.followed(held)[0]
        return written

    def _repaired(self) -> tuple[Model, list[Change]]:
        """The assumed relations play their part, and are then left unsaid again."""
        model = self.assumed()
        assumed = {own.id for own in model.constraints} - {own.id for own in self.model().constraints}
        repair = model.repair()
        for own in repair.model.constraints:
            if own.id in assumed and own.inferred:
                repair.model.remove(own.id)
        return repair.model, [own for own in repair.changes if not own.before or own.before.id not in assumed]

    def _store(self, model: Model, title: str, is_amended: bool) -> None:
        """`model` is the present one amended, or else it takes its place, and that of the constraints that wait."""
        # These can fail, so they go before anything is changed.
        text = text_of(model)
        model.analyze()
        waiting = self._written().waiting if is_amended else ()
        self._write(Written(Key(shape_of(self.target)), text, waiting), title)

    def _write(self, written: Written, title: str) -> None:
        with undo_step(self.target.Document, title):
            held = self.object
            if held is None:
                held = feature.create(self.target)
                feature.assume_relations(held, self._starts_assuming)
            write(held, written)
            held.touch()
            self.target.Document.recompute([held])
