"""The first release's C, C++, Python and DRAW programs and its FreeCAD document. tests/release/main.rs says more."""

import sys

import pytest

from support import DRAW, ROOT, WARNINGS, flags, run

RELEASE = ROOT / "tests/release"
FILES = RELEASE / "files"


@pytest.mark.parametrize("headers", [[], [f"-I{RELEASE / 'include'}"]], ids=["present headers", "released headers"])
@pytest.mark.parametrize(
    ("compiler", "source", "libraries"),
    [(["cc", "-std=c99", "-pedantic"], "program.c", []), (["c++", "-std=c++17"], "program.cpp", ["-lTKLCAF"])],
    ids=["C", "C++"],
)
def test_a_compiled_program(prefix, tmp_path, headers, compiler, source, libraries):
    program = tmp_path / "program"
    run(
        *compiler,
        *WARNINGS,
        *headers,
        RELEASE / source,
        "-o",
        program,
        *flags(prefix, "--cflags", "--libs"),
        *libraries,
    )
    assert run(program, cwd=FILES) == "program done\n"


def test_the_python_program(prefix):
    paths = {"PYTHONPATH": ROOT / "python", "FLEXION_LIBRARY": prefix / "lib/libflexion.so"}
    assert run(sys.executable, RELEASE / "program.py", cwd=FILES, **paths) == "program done\n"


def test_the_draw_script(prefix):
    paths = {"LD_LIBRARY_PATH": prefix / "lib", "CSF_FlexionPluginDefaults": prefix / "share/flexion"}
    assert "program done" in run(DRAW, "-b", "-f", RELEASE / "program.tcl", cwd=FILES, **paths)


def test_the_freecad_document(home):
    home.play("document", "the_document_opens_whole")
