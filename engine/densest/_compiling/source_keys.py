"""A key for all the source that a kernel's machine code contains, so that neither form is ever stale."""

from __future__ import annotations

import marshal
import sys
from collections.abc import Callable, Iterator
from importlib.util import source_hash
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

OPTIONS = {"nogil": True, "error_model": "numpy"}
"""How Numba compiles every kernel, in both forms."""

_digests: dict[CodeType, bytes] = {}


def note_source(function: Callable[..., Any]) -> bytes:
    """The digest of a function's file. Call it on import: a later edit must not pass for the code that was loaded."""
    code = function.__code__
    if code not in _digests:
        try:
            with open(code.co_filename, "rb") as stream:  # noqa: PTH123
                _digests[code] = source_hash(stream.read())
        except OSError:  # Typed at a prompt, or in an archive.
            _digests[code] = source_hash(marshal.dumps(code))
    return _digests[code]


def source_key(function: Callable[..., Any]) -> str:
    """Covers the function's file, and all that it reaches by name: kernels, constants and the fields of tuples."""
    parts, waiting, seen = [repr(OPTIONS).encode()], [function], {id(function)}
    for each in waiting:
        if isinstance(each, FunctionType):
            parts.append(each.__qualname__.encode() + note_source(each))
        else:
            parts.append(repr((each.__name__, each._fields)).encode())  # type: ignore[attr-defined]
        for name, value in _named_by(each):
            if (code := _compiled_part(value)) is not None and id(code) not in seen:
                seen.add(id(code))
                waiting.append(code)
            elif (constant := _constant(value)) is not None:
                parts.append(name.encode() + constant)
    return source_hash(b"\0".join(parts)).hex()


def _compiled_part(value: object) -> Any:
    """The function of a kernel or of Numba's own decorator, or a class of named tuples."""
    if isinstance(value, type):
        return value if issubclass(value, tuple) and hasattr(value, "_fields") else None
    is_compiled = type(value).__module__.partition(".")[0] in ("densest", "numba")
    return getattr(value, "py_func", None) if is_compiled else None


def _constant(value: object) -> bytes | None:
    """Numba freezes these into the code."""
    if isinstance(value, np.ndarray):
        return repr((value.dtype.str, value.shape)).encode() + value.tobytes()
    if isinstance(value, np.generic):
        return value.dtype.str.encode() + value.tobytes()
    if isinstance(value, tuple):
        return b"(" + b",".join(_constant(part) or b"" for part in value) + b")"
    return repr(value).encode() if isinstance(value, int | float | complex | str | bytes) else None


def _named_by(owner: Any) -> Iterator[tuple[str, object]]:
    names = [word for hint in owner.__annotations__.values() for word in _words(hint)]
    if isinstance(owner, FunctionType):
        names += _names_in(owner.__code__)
        cells = zip(owner.__code__.co_freevars, owner.__closure__ or (), strict=True)
        yield from ((name, cell.cell_contents) for name, cell in cells)
        yield "defaults", owner.__defaults__
        spaces = [owner.__globals__]
    else:
        spaces = [vars(sys.modules[owner.__module__])]
    names = list(dict.fromkeys(names))
    for space in spaces:
        for name, value in ((name, space[name]) for name in names if name in space):
            if not isinstance(value, ModuleType):
                yield name, value
            elif value is not np and all(vars(value) is not known for known in spaces):
                spaces.append(vars(value))


def _words(hint: object) -> list[str]:
    text = getattr(hint, "__forward_arg__", None) or (hint.__name__ if isinstance(hint, type) else str(hint))
    return "".join(letter if letter.isalnum() or letter == "_" else " " for letter in text).split()


def _names_in(code: CodeType) -> list[str]:
    inner = (name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names_in(constant))
    return [*code.co_names, *inner]
