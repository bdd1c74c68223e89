import os
import shlex
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROFILE = os.environ.get("FLEXION_PROFILE", "release")
STAGE = ROOT / "target/stage" / PROFILE
COMMAND = STAGE / "bin/flexion"
PARTS = ROOT / "examples/parts"
ASSEMBLIES = ROOT / "tests/suite/assembly/samples"
CASES = ROOT / "tests/cases"
HOSTS = ROOT / "tests/python/hosts"
SCRIPT_FOLDERS = [str(HOSTS), str(ROOT / "tests/release")]
CONSOLE = shutil.which("freecadcmd") or "FreeCADCmd"
DRAW = shutil.which("occt-draw") or "DRAWEXE"
WARNINGS = ["-Wall", "-Wextra", "-Werror"]


def run(*command, status=0, cwd=None, timeout=900, **settings):
    """The command's output and errors. It sees none of the paths that the tests use."""
    hidden = ("FLEXION_LIBRARY", "LD_LIBRARY_PATH", "PYTHONPATH", "MAKEFLAGS", "PREFIX", "DESTDIR")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env={**environment, **{name: str(value) for name, value in settings.items()}},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=timeout,
    )
    assert done.returncode == status, done.stdout
    return done.stdout


def make(*arguments, **settings):
    return run("make", *arguments, cwd=ROOT, **settings)


def flags(prefix, *options):
    return shlex.split(run("pkg-config", *options, "flexion", PKG_CONFIG_PATH=prefix / "lib/pkgconfig"))


class Home:
    """A user with FreeCAD, who has run `make freecad`."""

    def __init__(self, folder):
        self.folder = folder
        self.settings = {"FREECAD_USER_HOME": folder, "PYTHONDONTWRITEBYTECODE": 1, "FLEXION_TEST_FOLDER": folder}
        make("freecad", f"PROFILE={PROFILE}", **self.settings)
        (self.workbench,) = folder.glob("**/Mod/Flexion")
        (preferences,) = folder.glob("**/user.cfg")
        shutil.copy(HOSTS / "user.cfg", preferences)

    def play(self, module, function, *program):
        script = self.folder / "script.py"
        script.write_text(
            f"import sys\nsys.path += {SCRIPT_FOLDERS!r}\nimport freecad_support, {module}\n"
            f"freecad_support.play({module}.{function})\n"
        )
        output = run(*(program or [CONSOLE]), script, cwd=self.folder, timeout=180, **self.settings)
        assert "script done" in output, output
        return output
