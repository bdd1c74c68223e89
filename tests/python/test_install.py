"""The installed files, used from outside the checkout as the docs say."""

import shutil

import pytest

from support import PROFILE, ROOT, WARNINGS, flags, make, run


@pytest.fixture
def examples(tmp_path):
    return shutil.copytree(ROOT / "examples", tmp_path / "examples")


def check_slot(program):
    output = run(program, status=1)
    assert "Before the edit: The model is well-constrained" in output
    assert "slides along its normal and tilts two ways" in output


def check_planes(program):
    assert "group: C1 C2 C3\n" in run(program, status=1)


@pytest.mark.parametrize("target", ["Flexion", "Static"])
def test_the_cmake_example_needs_only_find_package(prefix, examples, target):
    project = examples / "cmake/CMakeLists.txt"
    project.write_text(project.read_text().replace("Flexion::Flexion", f"Flexion::{target}"))
    build = examples / "build"
    run("cmake", "-S", project.parent, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}", CXXFLAGS=" ".join(WARNINGS))
    run("cmake", "--build", build)
    check_slot(build / "slot")
    assert ("libflexion.so.1" in run("readelf", "-d", build / "slot")) == (target == "Flexion")


def test_the_examples_build_with_pkg_config(prefix, examples):
    found = flags(prefix, "--cflags", "--libs")
    run("c++", "-std=c++17", *WARNINGS, "cmake/slot.cpp", "-o", "slot", *found, cwd=examples)
    check_slot(examples / "slot")
    run("cc", "-std=c99", "-pedantic", *WARNINGS, "c/planes.c", "-o", "planes", *found, cwd=examples)
    check_planes(examples / "planes")


def test_the_c_example_links_statically(prefix, examples):
    found = [flag.replace("-lflexion", "-l:libflexion.a") for flag in flags(prefix, "--static", "--cflags", "--libs")]
    run("cc", "c/planes.c", "-o", "planes", *found, cwd=examples)
    check_planes(examples / "planes")
    assert "libflexion" not in run("readelf", "-d", examples / "planes")


def test_the_library_exports_what_the_header_declares(prefix):
    exported = {
        line.split()[-1] for line in run("nm", "-D", "--defined-only", prefix / "lib/libflexion.so").splitlines()
    }
    header = (prefix / "include/flexion/flexion.h").read_text()
    declared = {word.split("(")[0] for word in header.split() if word.startswith("flexion_") and "(" in word}
    assert {name for name in exported if name.startswith("flexion_")} == declared


def test_destdir_and_uninstall(tmp_path):
    places = [f"DESTDIR={tmp_path / 'with space'}", "PREFIX=/usr", f"PROFILE={PROFILE}"]
    make("install", *places)
    root = tmp_path / "with space/usr"
    assert "analyze" in (root / "share/man/man1/flexion.1").read_text()
    assert "--relations" in (root / "share/bash-completion/completions/flexion").read_text()
    assert "rpath" not in (root / "lib/pkgconfig/flexion.pc").read_text()
    assert run(root / "bin/flexion", "--version").startswith("flexion ")
    make("uninstall", *places)
    assert [path for path in root.rglob("*") if not path.is_dir()] == []


def test_the_demo_shows_a_drive_an_edit_and_its_diagnosis(prefix, tmp_path):
    output = run(ROOT / "scripts/demo.sh", prefix / "bin/flexion", tmp_path)
    _, shown = (ROOT / "README.md").read_text().split("```")[1].split("-o new.step\n")
    assert shown in output
    assert (tmp_path / "driven.step").exists()
    assert output.count("The model is well-constrained") == 2
    assert "The model is under- and over-constrained" in output
    assert (tmp_path / "edited.gcs").read_text() == (ROOT / "examples/parts/bracket-edited.gcs").read_text()
