"""The workbench's toolbars and menu."""

import FreeCADGui

from .library import icon


class FlexionWorkbench(FreeCADGui.Workbench):
    MenuText = "Flexion"
    ToolTip = "Make any solid parametric, edit it by its dimensions, and check that it is fully dimensioned"
    Icon = icon("flexion")

    def Initialize(self) -> None:
        from .commands import register

        general, constraints = register()
        self.appendToolbar("Flexion", general)
        self.appendToolbar("Flexion constraints", constraints)
        self.appendMenu("Fle&xion", [*general, "Separator", *constraints])

    def show_panel(self, target: object) -> None:
        """Works before the workbench has been picked."""
        from .panel import show_panel

        show_panel(target)

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"
