"""Builds a wheel that carries OpenCASCADE, what that links, and their licences: build_wheel.py FOLDER

Run it with a Python that has tests/requirements.txt, as `make wheel` does.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
#: Any Linux that runs Python has these.
UBIQUITOUS = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+|z))\.so")
#: auditwheel counts on these too, but a slim container lacks them. Debian's OpenCASCADE links both.
ASSUMED = ("libX11.so.6", "libexpat.so.1")


def run(*command: str | Path, **settings: str) -> str:
    # auditwheel looks for patchelf on the PATH.
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, **settings}
    return subprocess.run(command, cwd=ROOT, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_by(library: Path) -> dict[str, Path]:
    """The libraries that the wheel must carry, by their sonames."""
    found = re.findall(r"(\S+) => (/.*) \(0x", run("ldd", library))
    return {soname: Path(path) for soname, path in found if not UBIQUITOUS.match(soname)}


def disguise_assumed(libraries: dict[str, Path], folder: Path) -> None:
    """Copies the ASSUMED libraries under names that auditwheel does not know, and patches copies of their users."""
    folder.mkdir()
    for soname, path in libraries.items():
        for assumed in set(ASSUMED).intersection(run("patchelf", "--print-needed", path).split()):
            disguise = assumed.replace(".so", "-own.so")
            shutil.copy(libraries[assumed], folder / disguise)
            if not (folder / soname).exists():
                shutil.copy(path, folder / soname)
            run("patchelf", "--replace-needed", assumed, disguise, folder / soname)


def origin_of(library: Path) -> tuple[str, str, list[Path]]:
    """The name of what a library is a part of, how to get its source, and its licence files."""
    real = library.resolve()
    if shutil.which("dpkg-query"):
        # dpkg may know a file of /usr/lib by its older place in /lib.
        places = [str(real), re.sub("^/usr", "", str(real))]
        owners = subprocess.run(["dpkg-query", "--search", *places], capture_output=True, text=True).stdout
        if owners:
            package = owners.split(": ")[0]
            source, version = run("dpkg-query", "-Wf", "${source:Package} ${source:Version}", package).split()
            terms = Path("/usr/share/doc", package.split(":")[0], "copyright")
            # Debian's copyright files only point to the usual licences, such as the LGPL.
            cited = set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", terms.read_text(errors="replace")))
            files = [terms, *filter(Path.is_file, map(Path, sorted(cited)))]
            return source, f"apt-get source {source}={version}", files
    files = [
        path for name in ("LICENSE_LGPL_21.txt", "OCCT_LGPL_EXCEPTION.txt") for path in real.parents[1].rglob(name)
    ]
    if not real.name.startswith("libTK") or not files:
        sys.exit(f"The wheel would carry {real}, whose licence was not found.")
    return "opencascade", f"version {real.name.split('.so.')[-1]} from https://dev.opencascade.org", files


def crates() -> dict[str, list[Path]]:
    """The licence files of the Rust crates that are compiled into libflexion."""
    (host,) = re.findall(r"host: (\S+)", run("cargo", "-vV"))
    packages = json.loads(run("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", host))
    tree = run("cargo", "tree", "--locked", "--edges=normal,no-proc-macro", "--prefix=none")
    used = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    return {
        f"{package['name']}-{package['version']}": [
            path
            for path in Path(package["manifest_path"]).parent.iterdir()
            if path.is_file() and re.match("(un)?licen[cs]e|copying|copyright|notice", path.name, re.IGNORECASE)
        ]
        for package in packages["packages"]
        if package["source"] and (package["name"], package["version"]) in used
    }


def write_notices(libraries: dict[str, Path], folder: Path) -> None:
    licences = {f"crates/{name}": files for name, files in crates().items()}
    carried: dict[tuple[str, str], list[str]] = {}
    for soname, path in sorted(libraries.items()):
        name, source, files = origin_of(path)
        licences.setdefault(name, []).extend(files)
        carried.setdefault((name, source), []).append(soname.split(".so")[0])
    for name, files in licences.items():
        (folder / name).mkdir(parents=True)
        for file in files:
            shutil.copy(file, folder / name)
    entries = [
        f"\n{name}\n  libraries: {' '.join(own)}\n  source: {source}\n" for (name, source), own in carried.items()
    ]
    (folder / "NOTICE").write_text((ROOT / "packaging/wheel-notice.txt").read_text() + "".join(entries))


def build(destination: Path, scratch: Path) -> None:
    python = sys.executable
    run(python, "-m", "pip", "wheel", "--quiet", "--disable-pip-version-check", "--wheel-dir", scratch, ROOT)
    (bare,) = scratch.glob("*.whl")
    run(python, "-m", "wheel", "unpack", "--dest", scratch / "unpacked", bare)
    (contents,) = (scratch / "unpacked").iterdir()
    (metadata,) = contents.glob("*.dist-info")
    libraries = linked_by(contents / "flexion/libflexion.so")
    write_notices(libraries, metadata / "licenses")
    run(python, "-m", "wheel", "pack", "--dest-dir", scratch, contents)
    disguise_assumed(libraries, scratch / "disguised")
    repair = [python, "-m", "auditwheel", "repair", "--wheel-dir", str(destination), str(bare)]
    run(*repair, AUDITWHEEL_LD_LIBRARY_PATH=str(scratch / "disguised"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        build(Path(sys.argv[1]).resolve(), Path(temporary))
