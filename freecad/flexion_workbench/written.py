"""Constraints as a document keeps them, and how they follow an edit without loss.

`Model.update` carries constraints to the edited shape, and drops those whose faces are gone. Here the dropped ones
wait, together with the last shape and text that had them. After each later edit that text is carried from that shape
too, and the waiting constraints that arrive are put back. Each waits in one place, so an edit that drops nothing adds
nothing to keep.
"""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, Any, Iterable, NamedTuple

from .library import Model
from .lines import Lines, text_of
from .shapes import Key, bare_model

if TYPE_CHECKING:
    from flexion import Change, Constraint, Update


class Written(NamedTuple):
    """A constraint text, and the shape whose numbers it uses."""

    key: Key
    text: str
    #: The oldest first.
    waiting: tuple[Any, ...] = ()

    @property
    def shape(self) -> Any:
        return self.key.shape

    @property
    def bare(self) -> Model:
        return bare_model(self.shape)

    def model(self) -> Model:
        return _parsed(self.key, self.text).copy()

    def waiting_constraints(self) -> list[Constraint]:
        """In the face numbers that they last had."""
        return [own for held in self.waiting for own in held.source.model().constraints if own.id in held.ids]

    def without_waiting(self, constraints: Iterable[Constraint]) -> Written:
        unwanted, rest = list(constraints), []
        for held in self.waiting:
            gone = {own.id for own in held.source.model().constraints if own in unwanted}
            rest.append(held._replace(ids=tuple(id for id in held.ids if id not in gone)))
        return self._replace(waiting=_not_empty(rest))


class Waiting(NamedTuple):
    """What one edit dropped from `source`: constraints, and faces that were ignored."""

    source: Written
    ids: tuple[str, ...]
    ignored: tuple[str, ...]


def _not_empty(waiting: list[Waiting]) -> tuple[Waiting, ...]:
    return tuple(own for own in waiting if own.ids or own.ignored)


@lru_cache(maxsize=8)
def _parsed(key: Key, text: str) -> Model:
    model = bare_model(key.shape).copy()
    model.add_constraints(text)
    return model


def with_relations(written: Written) -> Model:
    """The constraints, and the relations that the geometry shows and they leave unsaid."""
    return _related(written.key, written.text).copy()


@lru_cache(maxsize=2)
def _related(key: Key, text: str) -> Model:
    model = _parsed(key, text).copy()
    model.add_relations()
    return model


def carried(written: Written, shape: Any) -> tuple[Written, list[str]]:
    """The constraints on an edited shape, and what it took to carry them there."""
    return (written, []) if written.key == Key(shape) else _carried(written, Key(shape))


@lru_cache(maxsize=4)
def _carried(written: Written, key: Key) -> tuple[Written, list[str]]:
    old = written.model()
    update = old.update(bare_model(key.shape))
    result = Written(key, text_of(update.model))
    newest = Waiting(Written(written.key, written.text), tuple(_dropped(update)), _ignored_and_gone(old, update))
    attempts = [(held, held.source.model().update(result.bare)) for held in written.waiting]
    rest = [_still_waiting(held, direct) for held, direct in attempts]
    returns = [attempt for attempt, left in zip(attempts, rest) if left != attempt[0]]
    # The old lines say better than a new guess what holds a face that has come back.
    known = {face for _, direct in returns for match in direct.faces for face in match.new}
    guesses = [own for own in update.changes if own.after and not own.before and known >= set(own.after.on)]
    if returns:
        result = _with_returned(result, old, returns, guesses)

    changes = [str(own) for own in update.changes if own.kind != "renumber" and own not in guesses]
    back = [id for held, left in zip(written.waiting, rest) for id in held.ids if id not in left.ids]
    notes = [*update.warnings, *changes, *([f"back with their faces: {', '.join(back)}"] if back else [])]
    return result._replace(waiting=_not_empty([*rest, newest])), notes


def _dropped(update: Update) -> list[str]:
    return [change.before.id for change in update.changes if change.before and not change.after]


def _ignored_and_gone(old: Model, update: Update) -> tuple[str, ...]:
    gone = [face.old for face in update.faces if not face.new]
    analysed = {entity.id for entity in old.entities} if gone else set()
    return tuple(face for face in gone if face not in analysed)


def _still_waiting(held: Waiting, direct: Update) -> Waiting:
    dropped, gone = set(_dropped(direct)), {face.old for face in direct.faces if not face.new}
    ids, ignored = (id for id in held.ids if id in dropped), (face for face in held.ignored if face in gone)
    return Waiting(held.source, tuple(ids), tuple(ignored))


def _with_returned(
    result: Written, old: Model, returns: list[tuple[Waiting, Update]], guesses: list[Change]
) -> Written:
    """`result` has been carried from `old`. Each of `returns` has been carried to the same shape from its source."""
    present = result.model()
    lines, ignored = Lines(present), []
    carried_ids = {own.id for own in old.constraints} & {own.id for own in present.constraints}
    for guess in guesses:
        if guess.after:
            lines.delete(guess.after.id)
    for held, direct in reversed(returns):
        originals, dropped = Lines(direct.model), set(_dropped(direct))
        # Where two faces were merged meanwhile, only the old line knows which of them is meant.
        for id in carried_ids.intersection(_unchanged_since(held.source.model(), old)) - dropped - set(held.ids):
            lines[id] = originals[id]
        for id in held.ids:
            if id not in dropped:
                lines.restore(id, originals[id])
        ignored += [image for face in direct.faces if face.old in held.ignored for image in face.new]

    model = result._replace(text=str(lines)).model()
    for face in ignored:
        model.ignore(face)
    # The parameters of the lines that are back still have their old values.
    return result._replace(text=text_of(model.update(result.bare).model))


def _unchanged_since(earlier: Model, later: Model) -> list[str]:
    """The ids of the constraints that edits of the shape may have changed, and the user has not."""
    expected = {own.id: own for own in earlier.update(later).model.constraints}
    return [own.id for own in later.constraints if expected.get(own.id) == own]
