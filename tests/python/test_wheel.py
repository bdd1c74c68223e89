"""The package as pip installs it, in a new environment outside the checkout, beside another OpenCASCADE."""

import os
import shutil
import sys

import pytest

from support import HOSTS, PARTS, PROFILE, ROOT, run

# The dependencies that cargo has built already serve again.
BUILD = {"FLEXION_PROFILE": PROFILE, "CARGO_TARGET_DIR": os.environ.get("CARGO_TARGET_DIR", ROOT / "target")}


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


# The two hosts bring builds of OpenCASCADE that cannot share an environment.
@pytest.mark.parametrize(("source", "host"), [(from_wheel, "cadquery"), (from_git, "build123d")])
def test_an_install_analyses_and_drives_a_hosts_shape(source, host, tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "environment")
    python = tmp_path / "environment/bin/python"
    # A clone is built anew, which is quicker without optimising.
    quickly = {**BUILD, "CARGO_PROFILE_DEV_OPT_LEVEL": 0}
    run(python, "-m", "pip", "install", "--no-compile", host, source(python, tmp_path), **quickly)
    script = shutil.copy(HOSTS / f"{host}_shapes.py", tmp_path)
    assert run(python, script, PARTS, cwd=tmp_path).endswith("script done\n")
    # It is over a gigabyte, and pytest keeps its last three folders.
    shutil.rmtree(tmp_path / "environment")
