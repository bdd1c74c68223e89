"""The package as pip installs it, in a new environment outside the checkout, beside another OpenCASCADE."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from support import PARTS, PROFILE, ROOT, run

# The dependencies that cargo has built already serve again.
BUILD = {"FLEXION_PROFILE": PROFILE, "CARGO_TARGET_DIR": os.environ.get("CARGO_TARGET_DIR", ROOT / "target")}


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "--no-compile", "build123d")
    return folder / "bin/python"


def from_wheel(python, folder):
    run(python, "-m", "pip", "wheel", "--wheel-dir", folder, ROOT, **BUILD)
    (wheel,) = folder.glob("flexion-*-py3-none-*.whl")
    return wheel


def from_git(python, folder):
    """A repository of the files as they are now, committed or not."""
    repository = folder / "repository"
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (repository / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, repository / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "All"]):
        run("git", *command, cwd=repository)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_an_install_analyses_a_file_and_a_build123d_shape(python, source, tmp_path):
    run(python, "-m", "pip", "install", "--force-reinstall", source(python, tmp_path), **BUILD)
    script = shutil.copy(Path(__file__).parent / "hosts/build123d_shapes.py", tmp_path)
    assert run(python, script, PARTS, cwd=tmp_path).endswith("script done\n")
