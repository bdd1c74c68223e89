"""What can be done with a part's constraints. Each change is one step to undo."""

from __future__ import annotations

import os
import shutil
import tempfile
from typing import TYPE_CHECKING, Any

from . import feature
from .library import Error, Model
from .shapes import bare_model, owner, shape_of

if TYPE_CHECKING:
    from flexion import Change, Report


class Constraints:
    """The constraints on a document object that has a shape. The first change adds their own object."""

    def __init__(self, target: Any) -> None:
        self.target = owner(target)

    @property
    def object(self) -> Any:
        """The document object that holds them, or None."""
        return feature.find(self.target)

    def model(self) -> Model:
        """A copy, on the target's present shape without its placement. `store` keeps changes to it."""
        held = self.object
        if held is None:
            return self._bare()
        model: Model = held.Proxy.followed(held)[0]
        return model

    def report(self) -> Report:
        return self.model().analyze()

    def store(self, model: Model, title: str = "Change constraints") -> None:
        """`title` names the step in the Undo menu."""
        document = self.target.Document
        # Within a script's own transaction, the change is part of that.
        is_own = not document.HasPendingTransaction
        # These can fail, so they go before anything is changed.
        model.constraint_text()
        model.analyze()
        if is_own:
            document.openTransaction(title)
        held = self.object or feature.create(self.target)
        feature.store(held, model)
        document.recompute([held])
        if is_own:
            document.commitTransaction()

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
        repair = self.model().repair()
        if repair.changes:
            self.store(repair.model, "Repair constraints")
        return repair.changes

    def infer(self) -> None:
        """Replaces the constraints with a complete set."""
        model = self._bare()
        model.add_constraints(model.infer())
        self.store(model, "Infer constraints")

    def import_file(self, path: str) -> None:
        """Replaces the constraints with a file's."""
        model = self._bare()
        model.add_constraint_file(path)
        self.store(model, "Import constraints")

    def export_file(self, path: str) -> None:
        """The file is never seen half written."""
        text, place = self.model().constraint_text(), os.path.realpath(path)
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
