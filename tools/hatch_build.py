"""Builds the kernels into the wheel, or into the checkout for an editable install."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        folder = Path(self._scratch.name)
        place = [] if version == "editable" else ["--into", str(folder)]
        done = subprocess.run([sys.executable, Path(self.root, "tools", "build_kernels.py"), *place], check=False)
        if done.returncode:
            self.app.display_warning("The kernels could not be built in, so densest will compile them at run time.")
            return
        for path in folder.glob("*/*"):
            build_data["force_include"][str(path)] = path.relative_to(folder).as_posix()
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
