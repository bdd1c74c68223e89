"""The workbench in the real FreeCAD, which exits with 0 whatever happens: only its output tells."""

import os
import shutil

import pytest

GUI = shutil.which("freecad") or "FreeCAD"
NEEDS_REBUILT = pytest.mark.skipif(not os.environ.get("FLEXION_REBUILT"), reason="needs FLEXION_REBUILT")


@pytest.mark.parametrize(
    "function",
    [
        "the_slot_is_saved_reopened_edited_repaired_and_undone",
        "an_edit_that_is_taken_back_loses_nothing",
        "a_body_is_followed_through_new_features",
        "constraints_wait_for_their_faces",
        "what_is_typed_meanwhile_stays",
        "relations_can_be_assumed",
        "a_files_own_dimensions_are_loaded",
        "files_are_imported_and_exported",
        "the_package_hands_back_freecads_own_faces",
        "a_driven_shape_is_freecads_own",
        "the_first_format_opens",
    ],
)
def test_without_the_gui(home, function):
    home.play("freecad_console", function)


@pytest.mark.parametrize(
    "function",
    [
        "a_spreadsheet_drives_the_sample_flange",
        pytest.param("a_spreadsheet_drives_the_rebuilt_flange", marks=NEEDS_REBUILT),
        "a_bad_value_keeps_the_last_good_shape",
        "a_feature_that_is_driven_away_comes_back",
        "faces_take_a_typed_value",
        "a_face_that_has_changed_sides_stays_there",
        "a_bound_parameter_does_not_give_way",
        "an_edit_of_the_base_shows_through",
        "stated_dimensions_become_the_parameters",
        "a_part_drawn_in_inches_has_true_lengths",
        "typed_values_are_read_as_people_write_them",
        "a_dimension_without_a_name_gets_one",
        "a_compound_of_solids_is_driven",
        "a_body_builds_on_it",
    ],
)
def test_a_parametric_solid(home, function):
    home.play("freecad_parametric", function)


@pytest.mark.parametrize("missing", ["flexion/libflexion.so", "flexion", "flexion_workbench"])
def test_constraints_outlive_a_missing_install(home, missing):
    home.play("freecad_console", "save_the_slot")
    hidden = (home.workbench / missing).rename(home.folder / "hidden")
    output = home.play("freecad_support", "edit_the_saved_slot")
    assert missing == "flexion_workbench" or "make freecad" in output
    hidden.rename(home.workbench / missing)
    home.play("freecad_console", "the_saved_slot_catches_up")


def test_a_parametric_solid_outlives_a_missing_workbench(home):
    home.play("freecad_parametric", "save_the_flange")
    hidden = (home.workbench / "flexion_workbench").rename(home.folder / "hidden")
    home.play("freecad_support", "edit_the_saved_flange")
    hidden.rename(home.workbench / "flexion_workbench")
    home.play("freecad_parametric", "the_saved_flange_catches_up")


@pytest.mark.parametrize(("module", "function"), [("freecad_tutorial", "follow"), ("freecad_gui", "walk_through")])
def test_in_the_gui(home, module, function):
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1360x820x24"]
    output = home.play(module, function, *screen, GUI)
    # The tutorial tries one value that cannot be built, and FreeCAD prints every failed recompute with its trace.
    assert output.count("Traceback") == output.count("Error'>: Not built") <= 1, output
    if "FLEXION_SCREENSHOTS" in os.environ:
        for picture in home.folder.glob("*.png"):
            shutil.copy(picture, os.environ["FLEXION_SCREENSHOTS"])
