"""Qt, through FreeCAD's own `PySide`, which in 0.20 has the widgets in QtGui."""

from PySide import QtCore, QtGui

try:
    from PySide import QtWidgets
except ImportError:
    QtWidgets = QtGui

__all__ = ["QtCore", "QtGui", "QtWidgets"]
