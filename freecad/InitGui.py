"""FreeCAD runs this at start-up, without `__file__` or globals of its own, so the work is in a module."""

import FreeCADGui

from flexion_workbench.workbench import FlexionWorkbench

FreeCADGui.addWorkbench(FlexionWorkbench())
