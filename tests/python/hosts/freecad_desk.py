"""A designer at the desk: FreeCAD's window, and a real mouse and keyboard by way of xdotool."""

import subprocess
import time

import FreeCAD
import FreeCADGui
from freecad_support import FOLDER

from flexion_workbench.colours import STATUS_COLOURS
from flexion_workbench.panel import find_panel
from flexion_workbench.qt import QtCore, QtGui, QtWidgets

GREEN, AMBER, RED = "#009e73", "#e69f00", "#d55e00"


def settle(seconds=0.15):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        QtWidgets.QApplication.processEvents(QtCore.QEventLoop.AllEvents, 20)
        QtCore.QCoreApplication.sendPostedEvents(None, QtCore.QEvent.DeferredDelete)
        time.sleep(0.01)


def until(condition):
    """Waits for it to hold, however busy the machine is."""
    end = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < end, "it did not come about"
        settle(0.05)


def xdotool(*words):
    subprocess.run(["xdotool", *map(str, words)], check=True)
    # The answer to this question comes after the events, so they have all arrived by then.
    QtGui.QCursor.pos()
    settle()


def sit_down():
    window = FreeCADGui.getMainWindow()
    window.setGeometry(QtWidgets.QApplication.primaryScreen().geometry())
    FreeCADGui.activateWorkbench("FlexionWorkbench")
    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/OutputWindow").SetBool("checkShowReportViewOnError", False)
    for dock in window.findChildren(QtWidgets.QDockWidget):
        dock.setVisible(dock.objectName() in ("Combo View", "Model"))
    take_focus()


def take_focus():
    """There is no window manager to give it."""
    xdotool("windowfocus", int(FreeCADGui.getMainWindow().winId()))


def look_at_all():
    view = FreeCADGui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewIsometric()
    settle()
    view.fitAll()
    settle()


def screenshot(name):
    settle()
    QtWidgets.QApplication.primaryScreen().grabWindow(0).save(str(FOLDER / f"freecad-{name}.png"))


def on_screen(widget, place):
    """Qt's pixels need not be the screen's."""
    assert widget.isVisible()
    return widget.mapToGlobal(place) * widget.devicePixelRatioF()


def middle_of(widget):
    return on_screen(widget, widget.rect().center())


def on_solid(point):
    """By FreeCAD's own projection, which the workbench does not use."""
    view = FreeCADGui.ActiveDocument.ActiveView
    (x, y), height = view.getPointOnScreen(FreeCAD.Vector(*point)), view.getSize()[1]
    return on_screen(view.graphicsView(), QtCore.QPoint()) + QtCore.QPoint(x, height - y)


def move_to(place):
    xdotool("mousemove", place.x(), place.y())


def click(place, times=1, holding=None):
    move_to(place)
    clicks = ["click", "--repeat", times, "--delay", 40, 1]
    xdotool(*(["keydown", holding, *clicks, "keyup", holding] if holding else clicks))


def click_face(*points, holding=None):
    """At the first of its points that no label covers."""
    boxes = [QtCore.QRect(on_screen(own, QtCore.QPoint()), own.size() * 1.2) for own in labels().values()]
    places = (on_solid(point) for point in points)
    click(next(place for place in places if not any(box.contains(place) for box in boxes)), holding=holding)


def drag_the_slider(pixels):
    """The button stays down."""
    start = middle_of(editor().slider)
    move_to(start)
    xdotool("mousedown", 1)
    move_to(start + QtCore.QPoint(pixels, 0))


def enter(text):
    until(lambda: editor().field.hasFocus())
    xdotool("type", text)
    xdotool("key", "Return")


def press(title):
    """A button of the toolbar."""
    buttons = FreeCADGui.getMainWindow().findChildren(QtWidgets.QToolButton)
    button = next(own for own in buttons if own.text() == title and own.isVisible())
    until(button.isEnabled)
    click(middle_of(button))


def run_and_answer(command, answer):
    """`answer` is called with the dialog that the command opens."""
    timer = QtCore.QTimer()

    def look():
        if dialog := QtWidgets.QApplication.activeModalWidget():
            timer.stop()
            answer(dialog)

    timer.timeout.connect(look)
    timer.start(50)
    FreeCADGui.runCommand(command)
    timer.stop()
    take_focus()


def editor():
    return find_panel().dimensioning.editor


def labels():
    return {own.text(): own for own in find_panel().dimensioning.overlay.labels.values() if own.isVisible()}


def row(start):
    return find_panel().tree.findItems(start, QtCore.Qt.MatchStartsWith | QtCore.Qt.MatchRecursive)[0]


def on_row(start):
    tree, item = find_panel().tree, row(start)
    tree.scrollToItem(item, QtWidgets.QAbstractItemView.PositionAtCenter)
    settle(0.05)
    return on_screen(tree.viewport(), tree.visualItemRect(item).center())


def verdict():
    return find_panel().verdict.text()


def colour_at(point):
    return QtWidgets.QApplication.primaryScreen().grabWindow(0).toImage().pixelColor(on_solid(point))


def status_at(point):
    """As the 3D view colours it, or None for another colour."""
    colour = colour_at(point)
    if colour.saturation() < 60:
        return "dimensioned"
    hues = {status: QtGui.QColor(*STATUS_COLOURS[status]).hue() for status in ("incomplete", "conflict")}
    return next((status for status, hue in hues.items() if abs(colour.hue() - hue) < 8), None)


def pick(part, *names):
    FreeCADGui.Selection.clearSelection()
    for name in names:
        FreeCADGui.Selection.addSelection(part, name)


def is_enabled(name):
    return FreeCADGui.Command.get(f"Flexion_{name}").isActive()


def selected_names():
    return set(FreeCADGui.Selection.getSelectionEx()[0].SubElementNames)
