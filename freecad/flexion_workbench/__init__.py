"""The Flexion workbench. Scripts use `Constraints`, with or without the GUI."""

from .constraints import Constraints

__all__ = ["Constraints"]
