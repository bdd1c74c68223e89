"""The workbench in the real FreeCAD, which exits with 0 whatever happens: only its output tells."""

import os
import shutil

import pytest

GUI = shutil.which("freecad") or "FreeCAD"


@pytest.mark.parametrize(
    "function",
    [
        "the_slot_is_saved_reopened_edited_repaired_and_undone",
        "an_edit_that_is_taken_back_loses_nothing",
        "a_body_is_followed_through_new_features",
        "files_are_imported_and_exported",
        "the_package_hands_back_freecads_own_faces",
        "a_driven_shape_is_freecads_own",
        "the_first_format_opens",
    ],
)
def test_without_the_gui(home, function):
    home.play("freecad_console", function)


@pytest.mark.parametrize("missing", ["flexion/libflexion.so", "flexion", "flexion_workbench"])
def test_constraints_outlive_a_missing_install(home, missing):
    home.play("freecad_console", "save_the_slot")
    hidden = (home.workbench / missing).rename(home.folder / "hidden")
    output = home.play("freecad_support", "edit_the_saved_slot")
    assert missing == "flexion_workbench" or "make freecad" in output
    hidden.rename(home.workbench / missing)
    home.play("freecad_console", "the_saved_slot_catches_up")


def test_in_the_gui(home):
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1360x820x24"]
    output = home.play("freecad_gui", "walk_through", *screen, GUI)
    assert "Traceback" not in output
    if "FLEXION_SCREENSHOTS" in os.environ:
        for picture in home.folder.glob("*.png"):
            shutil.copy(picture, os.environ["FLEXION_SCREENSHOTS"])
