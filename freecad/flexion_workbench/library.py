"""The flexion package, which may be missing: documents must open and save all the same."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable, Optional

try:
    from flexion import Error, Model
except ImportError:

    class Error(Exception):  # type: ignore[no-redef]
        pass

    class Model:  # type: ignore[no-redef]
        @staticmethod
        def from_shape(shape: Any) -> None:
            raise Error("The flexion library is not installed.\nIn flexion's source folder, run `make freecad`.")


#: Called with the fraction done. Returning False cancels.
Progress = Optional[Callable[[float], Optional[bool]]]

__all__ = ["Error", "Model", "Progress", "icon"]


def icon(name: str) -> str:
    return str(Path(__file__).parent.parent / "icons" / f"{name.lower().replace(' ', '_')}.svg")
