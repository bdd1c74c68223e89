"""Loads libflexion, and calls it as flexion.h says."""

from __future__ import annotations

import ctypes
import functools
import json
import os
import sys
import threading
import weakref
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator, Mapping, Optional, TypeVar

#: Called with the fraction done. Returning False cancels.
Progress = Optional[Callable[[float], Optional[bool]]]
Record = TypeVar("Record")

_ABI_VERSION = 1
_KINDS = {1: "invalid", 2: "io", 3: "too-large", 4: "cancelled"}
_REFUSED = 7
_PROCEED = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_double, ctypes.c_void_p)


class Error(Exception):
    """Anything that went wrong.

    `kind` is "invalid", "io", "too-large", "cancelled", "refused", "library" or "internal".
    """

    def __init__(self, message: str, kind: str = "invalid") -> None:
        super().__init__(message)
        self.kind = kind


class Refusal(Error):
    """The values cannot be met, or give no valid solid. `faces` and `constraints` name what is at fault."""

    def __init__(self, message: str, faces: Iterable[str] = (), constraints: Iterable[str] = ()) -> None:
        super().__init__(message, "refused")
        self.faces = list(faces)
        self.constraints = list(constraints)


@functools.lru_cache(maxsize=None)
def _library() -> ctypes.CDLL:
    beside = Path(__file__).with_name("libflexion.dylib" if sys.platform == "darwin" else "libflexion.so")
    path = os.environ.get("FLEXION_LIBRARY") or (str(beside) if beside.exists() else "libflexion.so.1")
    try:
        # The host may have loaded another OpenCASCADE, whose symbols must not stand in for ours.
        library = ctypes.CDLL(path, mode=os.RTLD_NOW | getattr(os, "RTLD_DEEPBIND", 0))
        if library.flexion_abi_version() != _ABI_VERSION:
            raise OSError(f"{path} has another ABI")
    except (OSError, AttributeError) as error:
        advice = "In flexion's source folder, run `pip install .`, or `make freecad` for the workbench."
        raise Error(f"The flexion library cannot be loaded: {error}\n{advice}", "library") from None
    for name in ("flexion_version", "flexion_error_message", "flexion_value_text"):
        getattr(library, name).restype = ctypes.c_char_p
    for name in ("flexion_error_details", "flexion_value_at", "flexion_value_get"):
        getattr(library, name).restype = ctypes.c_void_p
    library.flexion_value_size.restype = ctypes.c_size_t
    return library


def version() -> str:
    """The library's version."""
    return str(_library().flexion_version().decode())


class Handle:
    """Owns a flexion_model, flexion_report, flexion_driven, flexion_value or flexion_error."""

    def __init__(self, kind: str) -> None:
        self._as_parameter_ = ctypes.c_void_p()
        # ctypes lets other threads run during a call, and a model must not be changed under a reader.
        self.lock = threading.RLock()
        weakref.finalize(self, getattr(_library(), f"flexion_{kind}_free"), self._as_parameter_).atexit = False

    @property
    def output(self) -> Any:
        return ctypes.byref(self._as_parameter_)

    def __reduce__(self) -> str:
        raise TypeError("flexion's models and reports cannot be pickled; use their to_json()")


def encode(text: str | bytes) -> bytes:
    if not isinstance(text, (str, bytes)):
        raise Error(f"expected text, not {type(text).__name__}")
    encoded = text.encode(errors="replace") if isinstance(text, str) else text
    if b"\0" in encoded:
        raise Error("the text has a zero byte")
    return encoded


def texts(items: list[str]) -> Any:
    return (ctypes.c_char_p * len(items))(*map(encode, items))


def size(count: int) -> ctypes.c_size_t:
    return ctypes.c_size_t(max(count, 0))


def number(value: float) -> ctypes.c_double:
    try:
        return ctypes.c_double(value)
    except (TypeError, OverflowError):
        raise Error(f"{value!r} is not a number") from None


def optional_number(value: float | None) -> Any:
    return None if value is None else ctypes.byref(number(value))


class Callback(ctypes.Structure):
    """A flexion_progress. An exception cannot pass through the library, so it cancels and is raised afterwards."""

    _fields_ = (("proceed", _PROCEED), ("context", ctypes.c_void_p))

    def __init__(self, progress: Progress) -> None:
        raised: list[BaseException] = []

        def proceed(fraction: float, _: object) -> bool:
            try:
                return progress is None or progress(fraction) is not False
            except BaseException as error:
                raised.append(error)
                return False

        super().__init__(_PROCEED(proceed))
        self.raised = raised
        self.pointer = None if progress is None else ctypes.pointer(self)


def call(name: str, *arguments: Any) -> None:
    """Calls a function that returns a status. Its `error` argument is added here."""

    def converted(argument: Any) -> Any:
        if isinstance(argument, Callback):
            return argument.pointer
        return encode(argument) if isinstance(argument, str) else argument

    error = Handle("error")
    with (arguments[0] if isinstance(arguments[0], Handle) else error).lock:
        status = getattr(_library(), f"flexion_{name}")(*map(converted, arguments), error.output)
    for argument in arguments:
        if isinstance(argument, Callback) and argument.raised:
            raise argument.raised[0]
    if status == 0:
        return
    message = _library().flexion_error_message(error).decode()
    if status == _REFUSED:
        details = _plain(ctypes.c_void_p(_library().flexion_error_details(error)))
        raise Refusal(message, details["faces"], details["constraints"])
    raise Error(message, _KINDS.get(status, "internal"))


def make(kind: str, name: str, *arguments: Any) -> Handle:
    """For a function whose last output is a new object."""
    made = Handle(kind)
    call(name, *arguments, made.output)
    return made


def ask(name: str, *arguments: Any) -> Any:
    """For a function whose last output is a value: that value, as lists and dicts."""
    return _plain(make("value", name, *arguments))


def _plain(value: Handle | ctypes.c_void_p) -> Any:
    text = make("value", "value_to_json", value)
    return json.loads(_library().flexion_value_text(text))


class Records(Mapping[str, Record]):
    """A list that the library made, by one field of its items. Each is converted only when it is looked up."""

    def __init__(self, items: Handle, key: str, convert: Callable[[Any], Record]) -> None:
        library, field = _library(), encode(key)
        self._items, self._convert = items, convert
        self._places: dict[str, ctypes.c_void_p] = {}
        for index in range(library.flexion_value_size(items)):
            place = ctypes.c_void_p(library.flexion_value_at(items, ctypes.c_size_t(index)))
            name = library.flexion_value_text(ctypes.c_void_p(library.flexion_value_get(place, field)))
            self._places[name.decode()] = place

    def __getitem__(self, key: str) -> Record:
        return self._convert(_plain(self._places[key]))

    def __contains__(self, key: object) -> bool:
        return key in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return repr(dict(self))


def is_true(name: str, *arguments: Any) -> bool:
    answer = ctypes.c_int()
    call(name, *arguments, ctypes.byref(answer))
    return answer.value != 0
