import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROFILE = os.environ.get("FLEXION_PROFILE", "release")
STAGE = ROOT / "target/stage" / PROFILE
COMMAND = STAGE / "bin/flexion"
PARTS = ROOT / "examples/parts"
CASES = ROOT / "tests/cases"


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
