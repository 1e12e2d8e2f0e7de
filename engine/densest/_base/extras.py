"""Optional dependencies, and how to get a missing one."""

from __future__ import annotations

import importlib
from types import ModuleType

from densest._base.errors import InputError


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module that an extra provides, or raise InputError with the command that installs the extra."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the {extra!r} extra ({error}). Install it with: {_install_command(extra)}"
        ) from None


def _install_command(extra: str) -> str:
    """The project is in no package index, so the command names the place that this copy came from."""
    import json
    from importlib import metadata

    try:
        origin = json.loads(metadata.distribution("densest").read_text("direct_url.json") or "{}")
    except (metadata.PackageNotFoundError, ValueError):
        origin = {}
    if "url" not in origin:
        return f'pip install ".[{extra}]" (in the folder of densest\'s source)'
    url = origin["url"]
    if origin.get("dir_info", {}).get("editable"):
        from urllib.request import url2pathname

        return f'pip install -e "{url2pathname(url.removeprefix("file://"))}[{extra}]"'
    if checkout := origin.get("vcs_info"):
        url = f"{checkout['vcs']}+{url}@{checkout['commit_id']}"
    return f'pip install "densest[{extra}] @ {url}"'
