"""The plugin in the real DRAW, which exits with 0 whatever happens: only its output tells."""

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
    assert "it now measures 5 mm" in output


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
