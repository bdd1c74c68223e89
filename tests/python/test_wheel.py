"""The package as pip installs it, in a new environment outside the checkout, beside another OpenCASCADE."""

import os
import re
import shutil
import sys
import zipfile

import pytest

from support import HOSTS, PARTS, PROFILE, ROOT, make, run

# The dependencies that cargo has built already serve again.
BUILD = {"FLEXION_PROFILE": PROFILE, "CARGO_TARGET_DIR": os.environ.get("CARGO_TARGET_DIR", ROOT / "target")}
# Runs a script, and then lists what the process has mapped.
WITH_MAPS = "import runpy, sys; del sys.argv[0]; runpy.run_path(sys.argv[0]); print(open('/proc/self/maps').read())"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    make("wheel", f"PROFILE={PROFILE}", f"WHEEL_DIR={folder}", **BUILD, AUDITWHEEL_ZIP_COMPRESSION_LEVEL=0)
    (built,) = folder.glob("flexion-*-py3-none-manylinux*.whl")
    return built


def git_url(folder):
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


def test_the_wheel_has_the_terms_and_the_source_of_all_that_it_carries(wheel):
    with zipfile.ZipFile(wheel) as archive:
        (notice,) = [name for name in archive.namelist() if name.endswith("licenses/NOTICE")]
        licences = zipfile.Path(archive, notice).parent
        entries = re.findall(r"(\S+)\n  libraries: (.+)\n  source: .*\d", archive.read(notice).decode())
        listed = [library for _, libraries in entries for library in libraries.split()]
        carried = [file.name for file in zipfile.Path(archive, "flexion.libs/").iterdir()]
        assert "libTKernel" in listed and len(carried) == len(listed)
        assert all(any(name.startswith(f"{library}-") for name in carried) for library in listed)
        assert all(list((licences / name).iterdir()) for name, _ in entries)
        terms = "".join(file.read_text("utf-8") for file in (licences / "opencascade").iterdir())
        assert "GNU LESSER GENERAL PUBLIC LICENSE" in terms
        assert any(crate.name.startswith("nalgebra") for crate in (licences / "crates").iterdir())


@pytest.fixture
def environment(tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "environment")
    yield tmp_path / "environment"
    # It is over a gigabyte, and pytest keeps its last three folders.
    shutil.rmtree(tmp_path / "environment")


def install(environment, *what):
    # A clone is built anew, which is quicker without optimising.
    run(environment / "bin/pip", "install", "--no-compile", *what, **BUILD, CARGO_PROFILE_DEV_OPT_LEVEL=0)


def play(environment, host):
    """Runs a host's script, and returns the OpenCASCADE libraries that its process had loaded."""
    script = shutil.copy(HOSTS / f"{host}_shapes.py", environment)
    output = run(environment / "bin/python", "-c", WITH_MAPS, script, PARTS, cwd=environment)
    assert "script done\n" in output
    return set(re.findall(r" (/.*/libTK.*)", output))


def check_wheel(wheel, environment, host):
    install(environment, wheel, host)
    toolkits = play(environment, host)
    assert any("/flexion.libs/libTKernel" in path for path in toolkits)
    assert [path for path in toolkits if not path.startswith(str(environment))] == []
    (library,) = environment.glob("lib/*/site-packages/flexion/libflexion.so")
    linked = re.findall(r"(\S+)\.so\S* => (\S+)", run("ldd", library))
    from_system = {name for name, path in linked if not path.startswith(str(environment))}
    assert from_system <= {"libc", "libm", "libdl", "librt", "libpthread", "libgcc_s", "libstdc++", "libz"}


# The two hosts bring builds of OpenCASCADE that cannot share an environment.
def test_the_wheel_drives_cadquerys_shapes_with_its_own_opencascade(wheel, environment):
    check_wheel(wheel, environment, "cadquery")


def test_the_wheel_and_an_install_from_git_drive_build123ds_shapes(wheel, environment, tmp_path):
    check_wheel(wheel, environment, "build123d")
    install(environment, "--force-reinstall", git_url(tmp_path))
    assert any(not path.startswith(str(environment)) for path in play(environment, "build123d"))
