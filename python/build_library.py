"""The build hook that puts libflexion into the wheel."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sysconfig
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = self.build_library()
        name = os.path.basename(library)
        if version == "editable":
            shutil.copy(library, os.path.join(self.root, "python", "flexion", name))
        else:
            build_data["force_include"][library] = f"flexion/{name}"
        # The library is loaded with ctypes, so the wheel suits every Python 3 on this platform.
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")

    def build_library(self) -> str:
        if shutil.which("cargo") is None:
            raise RuntimeError("Building flexion takes Rust, and cargo is not on the PATH: https://rustup.rs")
        profile = os.environ.get("FLEXION_PROFILE", "release")
        command = ["cargo", "build", "--lib", "--locked", "--profile", profile]
        command += ["--message-format", "json-render-diagnostics", *os.environ.get("FLEXION_CARGO_FLAGS", "").split()]
        messages = subprocess.run(command, cwd=self.root, check=True, stdout=subprocess.PIPE).stdout
        built: list[str] = [name for line in messages.splitlines() for name in json.loads(line).get("filenames", [])]
        return next(name for name in built if os.path.basename(name) in ("libflexion.so", "libflexion.dylib"))
