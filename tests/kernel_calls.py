"""Watches every call of a built-in kernel, and fails the test if no code is built for its types.

`pytest --list-kernels` adds the missing types to the packages' listings instead, and drops kernels that are gone.
"""

import fcntl
import pkgutil
from pathlib import Path

import pytest

from densest._compiling import built
from densest._compiling.signatures import LISTING, name_of, parse_listing

ROOT = Path(__file__).parents[1]
PACKAGES = {path.parent.name: path.parent for top in ("engine", "plugins/*") for path in ROOT.glob(f"{top}/*/py.typed")}
HEADER = "# The types for which kernels are built with the package. `pytest --list-kernels` writes this file.\n"

_unlisted = []


def pytest_addoption(parser):
    parser.addoption("--list-kernels", action="store_true", help=f"add the types of kernel calls to each {LISTING}")


def pytest_configure(config):
    find = built.find

    def watched(function, given):
        is_ours = built.package_of(function) in PACKAGES
        if is_ours and "object" not in given and built.listed_for(function, given) is None:
            _unlisted.append((name_of(function), given))
        return find(function, given)

    built.find = watched


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    outcome = yield
    if _unlisted and not item.config.getoption("--list-kernels"):
        calls = "".join(f"\n  {name} {' '.join(given)}" for name, given in _unlisted)
        _unlisted.clear()
        pytest.fail(f"These calls would compile at run time. Pass listed types, or run pytest --list-kernels:{calls}")
    return outcome


def pytest_sessionfinish(session):
    if session.config.getoption("--list-kernels"):
        with Path(__file__).open() as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            for package, folder in PACKAGES.items():
                _update(
                    folder / LISTING, [call for call in _unlisted if call[0].split(":")[0].split(".")[0] == package]
                )


def _update(path, calls):
    listed = parse_listing(path.read_text()) if path.exists() else {}
    merged = {}
    for name, given in [*((kernel, each) for kernel in listed for each in listed[kernel]), *calls]:
        if "?" not in given and _still_fits(name, given):
            # An array that is ever passed read-only is never written, so one build serves all such calls.
            plain = name, tuple(word.rstrip("!") for word in given)
            merged[plain] = tuple(map(max, merged.get(plain, given), given))
    lines = sorted(f"{name} {' '.join(given)}\n" for (name, _), given in merged.items())
    text = HEADER + "".join(lines)
    if (lines or listed) and not (path.exists() and path.read_text() == text):
        path.write_text(text)


def _still_fits(name, given):
    """Whether the kernel and its named tuples still exist, with as many arguments and fields."""
    try:
        room = [pkgutil.resolve_name(name).py_func.__code__.co_argcount]
        for word in given:
            if word == ")":
                if room.pop() > 0:
                    return False
                continue
            room[-1] -= 1
            if word.endswith("("):
                room.append(len(pkgutil.resolve_name(word[:-1])._fields) if word[:-1] else 0)
    except (ImportError, AttributeError):
        return False
    return room == [0]
