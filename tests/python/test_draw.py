"""The plugin in the real DRAW, which exits with 0 whatever happens: only its output tells."""

import re

import pytest

from support import COMMAND, DRAW, PARTS, ROOT, run

START = "pload MODELING\npload -FlexionPlugin FLEXION\nbox b 3 2 1\nexplode b f\nflexmodel m b\n"


@pytest.fixture
def draw(prefix, tmp_path):
    def run_script(text):
        (tmp_path / "script.tcl").write_text(f"{text}\nputs {{script done}}\n")
        paths = {"LD_LIBRARY_PATH": prefix / "lib", "CSF_FlexionPluginDefaults": prefix / "share/flexion"}
        output = run(DRAW, "-b", "-f", "script.tcl", cwd=tmp_path, **paths)
        assert "script done" in output, output
        return output

    return run_script


def test_the_example_script(draw):
    output = draw((ROOT / "examples/draw/tilt.tcl").read_text())
    assert "would repeat: C1 C3 C5" in output
    assert "The model is under-constrained" in output
    assert "The parts are the shapes edited_part_1 edited_part_2" in output
    assert output.count("The model is well-constrained") == 2


def test_the_example_parts_are_what_their_script_makes(draw, tmp_path):
    draw((PARTS / "make_bracket.tcl").read_text())
    for name in ("bracket.step", "bracket-edited.step"):
        assert run(COMMAND, "faces", tmp_path / name) == run(COMMAND, "faces", PARTS / name)


def test_commands_have_help_and_answer_questions(draw):
    output = draw(
        START
        + """
        help flexadd
        flexadd m -infer
        flexanalyze m
        puts "faces [llength [explode m_part_1 f]], rigid [flexrigid m b_1 b_2]"
        flexpush taller b b_6 4 -history h
        puts [flexupdate carried m taller -history h]
        """
    )
    assert "Adds constraints and returns their ids" in output
    assert "faces 6, rigid 1" in output
    assert "its expression now gives 5 mm" in output


def test_bad_input_is_a_tcl_error_and_text_stays_text(draw):
    output = draw(
        START
        + """
        box other 1 1 1
        explode other f
        foreach command {{flexadd m parallel b_1 other_1} {flexanalyze b} {flexpush r b b_1 far} flexmodel} {
          puts "[catch $command message] $message"
        }
        set marker untouched
        flexadd m {Par(F1, F2) # [set marker changed] $marker}
        puts "[flexlist m]$marker"
        """
    )
    assert "1 flexadd: " in output
    assert "1 flexanalyze: b is not a flexion model" in output
    assert "1 flexpush: far is not a number" in output
    assert "1 flexmodel: usage" in output
    assert "# [set marker changed] $marker\nuntouched" in output


def test_a_shape_is_driven_by_its_values(draw, tmp_path):
    output = draw(
        START
        + """
        proc volume {shape} { lindex [regexp -inline {Mass :\\s+(\\S+)} [uplevel vprops $shape]] 1 }
        flexadd m {wall = 0.5}
        flexadd m distance b_5 b_6 = {2 * wall}
        flexadd m -relations
        puts [flexdrive taller m wall 2 -model driven -history h]
        modified top h b_1
        puts "volume [volume taller], [flexparameters driven], was [flexparameters m], [checkshape top]"
        flexset driven wall {1 cm}
        flexdrive tallest driven {Distance(F1, F2)} 4 -preview -model driven
        flexwrite driven tallest.step
        puts "volume [volume tallest], complete [flexanalyze driven -complete]"
        flexadd m distance b_5 b_6 3
        foreach command {{flexdrive r m} {flexdrive r m wall} {flexdrive r m floor 1}} {
          puts "[catch $command message] $message"
        }
        puts "made [isdraw r]"
        """
    )
    assert "F6 moved 3 mm" in output or "F5 moved 3 mm" in output
    assert "volume 24, wall 2, was wall 0.5, This shape seems to be valid" in output
    assert "volume 160, complete 0" in output
    assert "1 flexdrive refused: " in output and "made 0" in output
    assert "1 flexdrive: give a result" in output and output.count("1 flexdrive: ") == 2
    assert "area 80" in run(COMMAND, "faces", tmp_path / "tallest.step")


def test_features_are_dicts(draw):
    output = draw(
        START
        + """
        pcylinder drill 0.2 9
        ttranslate drill 1 1 -1
        bcut b b drill
        flexmodel m b
        foreach feature [flexfeatures m] {
          puts "[dict get $feature kind] [dict get $feature faces] lacks [llength [dict get $feature missing]]"
        }
        """
    )
    assert re.search(r"^hole F7 lacks [1-9]", output, re.MULTILINE)


def test_an_xcaf_document_names_the_components_and_mates_make_joints(draw):
    output = draw(
        """
        pload MODELING OCAF XDE
        pload -FlexionPlugin FLEXION
        box plate -9 -9 0 18 18 5
        pcylinder pin 2 9
        tcopy pin tool
        bcut plate plate tool
        XNewDoc D
        set whole [XNewShape D]
        foreach name {plate pin} {
          SetName D [XAddShape D $name 0] "my $name"
          XAddComponent D $whole $name
        }
        XUpdateAssemblies D
        XGetOneShape all D
        flexmodel m all -document D
        flexadd m -relations
        set pin [lindex [flexcomponents m] 1]
        puts "[dict get $pin description]; [dict get $pin faces]; [llength [explode [dict get $pin shape] f]]"
        puts [flexjoints m]
        catch {flexmodel m all -document all} message; puts $message
        """
    )
    assert re.search(r"my pin:1 slides .*; F8 F9 F10; 3", output), output
    assert "{components {{my plate:1} {my pin:1}} kind cylindrical freedoms 2 mates R1}" in output
    assert "flexmodel: all is not a document" in output
