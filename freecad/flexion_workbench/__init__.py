"""The Flexion workbench. Scripts use `Parametric` and `Constraints`, with or without the GUI."""

from .constraints import Constraints
from .parametric import Parametric

__all__ = ["Constraints", "Parametric"]
