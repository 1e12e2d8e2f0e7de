"""The types of a kernel's arguments, as each package's kernel_signatures.txt lists them.

A line is a kernel and its arguments' types, such as `densest.flows:loads densest.kernels:Edges( int int32[]! ... )`.
`int32[]` is a contiguous array, `[,]` has two dimensions and `[::]` has any strides. `!` allows a read-only one.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

LISTING = "kernel_signatures.txt"

Signature = tuple[str, ...]

_CONTIGUOUS, _ALIGNED, _WRITABLE = 0x1, 0x100, 0x400
_FLAGS = _CONTIGUOUS | _ALIGNED | _WRITABLE
_SCALARS: dict[type, str] = {int: "int", float: "float", bool: "bool", np.float64: "float", np.bool_: "bool"}
_SCALARS |= dict.fromkeys((np.int8, np.int16, np.int32, np.int64, np.uint8, np.uint16, np.uint32), "int")


def name_of(owner: Any) -> str:
    return f"{owner.__module__}:{owner.__qualname__}"


def quick_types(arguments: Iterable[Any]) -> tuple[object, ...]:
    """Equal only for arguments of one signature, and cheap enough for every call."""
    return tuple(
        [
            (each.dtype, each.ndim, each.flags.num & _FLAGS)
            if (kind := type(each)) is np.ndarray
            else (kind, quick_types(each))
            if isinstance(each, tuple)
            else kind
            if kind is not int or -(2**63) <= each < 2**63
            else None
            for each in arguments
        ]
    )


def signature_of(arguments: Iterable[Any]) -> Signature:
    """It holds "object" for an array of Python objects, and "?" for all else that built code cannot take."""
    words: list[str] = []
    for each in arguments:
        if isinstance(each, tuple):
            words += f"{name_of(type(each)) if hasattr(each, '_fields') else ''}(", *signature_of(each), ")"
        elif type(each) is np.ndarray:
            words.append(_array_type(each))
        else:
            words.append("?" if type(each) is int and not -(2**63) <= each < 2**63 else _SCALARS.get(type(each), "?"))
    return tuple(words)


def _array_type(array: Any) -> str:
    if array.dtype.hasobject:
        return "object"
    if array.dtype.kind not in "biuf" or not (array.dtype.isnative and array.flags.aligned and array.ndim):
        return "?"
    strides = "" if array.flags.c_contiguous else "::"
    return f"{array.dtype.name}[{',' * (array.ndim - 1)}{strides}]{'' if array.flags.writeable else '!'}"


def accepts(listed: Signature, given: Signature) -> bool:
    """Code for a read-only array also serves a writable one, but not the other way round."""
    return len(listed) == len(given) and all(
        ours in (theirs, f"{theirs}!") for ours, theirs in zip(listed, given, strict=True)
    )


def parse_listing(text: str) -> dict[str, list[Signature]]:
    listed: dict[str, list[Signature]] = {}
    for line in text.splitlines():
        if line and not line.startswith("#"):
            name, *words = line.split()
            listed.setdefault(name, []).append(tuple(words))
    return listed
