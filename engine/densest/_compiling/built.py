"""Finds the machine code that was built with a package. It checks no types itself, so that is done here."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec
from importlib.util import source_hash
from pathlib import Path
from types import ModuleType
from typing import Any

from densest._compiling.signatures import LISTING, Signature, accepts, name_of, parse_listing
from densest._compiling.source_keys import source_key

EXTENSION = "_built_kernels"
REMEDY = "reinstall densest where a C and C++ compiler and Python's headers are present"


def symbol(key: str, signature: Signature) -> str:
    """The name of some code in the extension. After any change to its source, that name is not found."""
    return "kernel_" + source_hash(" ".join((key, *signature)).encode()).hex()


def file_name(level: str) -> str:
    """`level` is a set of x86 instructions, or empty for those that every CPU of the architecture has."""
    return f"{EXTENSION}{level and '.' + level}{EXTENSION_SUFFIXES[0]}"


def _levels() -> list[str]:
    """Those that this CPU can run, best first, by the test that NumPy has already made."""
    has = getattr(sys.modules.get("numpy._core._multiarray_umath"), "__cpu_features__", {}).get
    wide = has("X86_V3", has("AVX2") and has("FMA3") and has("F16C"))
    if not wide:
        return [""]
    return ["x86-64-v4", "x86-64-v3", ""] if has("AVX512_SKX") else ["x86-64-v3", ""]


@functools.cache
def extension(package: str) -> ModuleType | None:
    folder = sys.modules[package].__path__[0]
    for path in filter(Path.exists, (Path(folder, file_name(level)) for level in _levels())):
        loader = ExtensionFileLoader(f"{package}.{EXTENSION}", str(path))
        with suppress(ImportError):
            return loader.create_module(ModuleSpec(loader.name, loader, origin=str(path)))
    return None


def is_installed() -> bool:
    return extension("densest") is not None


@functools.cache
def listing(package: str) -> dict[str, list[Signature]]:
    """Empty for a package that builds no kernels."""
    try:
        return parse_listing(Path(sys.modules[package].__path__[0], LISTING).read_text("ascii"))
    except (KeyError, AttributeError, OSError):
        return {}


def listed_for(function: Callable[..., Any], given: Signature) -> Signature | None:
    choices = listing(package_of(function)).get(name_of(function), ())
    return next((listed for listed in choices if accepts(listed, given)), None)


def package_of(function: Callable[..., Any]) -> str:
    return str(function.__module__).partition(".")[0]


def find(function: Callable[..., Any], given: Signature) -> Callable[..., Any] | None:
    """The code built from this very source for such arguments, if there is any."""
    listed = listed_for(function, given)
    if listed is None or (module := extension(package_of(function))) is None:
        return None
    return getattr(module, symbol(source_key(function), listed), None)


def has_code_for(function: Callable[..., Any]) -> bool:
    return any(find(function, listed) for listed in listing(package_of(function)).get(name_of(function), ()))
