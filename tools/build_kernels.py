"""Compiles the kernels that each package lists in kernel_signatures.txt into one extension per package.

Without arguments it builds in the checkout, and skips the packages whose code is up to date.
"""

from __future__ import annotations

import argparse
import multiprocessing
import os
import pkgutil
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
NO_COMPILER = 3
"""The exit status where Numba, a compiler or the linker is missing or fails."""
VECTORISED = ("densest_geometry",)
"""These gain so much from wide vector instructions that they are also built for the x86 CPUs that have them."""
FEATURES = {"x86-64-v4": "-prefer-256-bit"}  # LLVM would leave half of each register unused.

sys.path[:0] = map(str, [ROOT / "engine", *sorted((ROOT / "plugins").iterdir())])

from densest import jit  # noqa: E402
from densest._compiling import built  # noqa: E402
from densest._compiling.run_time import share_integer_signatures  # noqa: E402
from densest._compiling.signatures import LISTING, Signature  # noqa: E402
from densest._compiling.source_keys import OPTIONS, source_key  # noqa: E402


def packages() -> dict[str, Path]:
    listings = [*ROOT.glob(f"engine/*/{LISTING}"), *ROOT.glob(f"plugins/*/*/{LISTING}")]
    return {path.parent.name: path.parent for path in listings}


def exports(package: str) -> Iterator[tuple[str, Callable[..., Any], Signature]]:
    import_module(package)
    for name, signatures in built.listing(package).items():
        function = pkgutil.resolve_name(name).py_func
        for signature in signatures:
            yield built.symbol(source_key(function), signature), function, signature


def numba_types(words: Iterator[str]) -> Iterator[Any]:
    """Reads up to the end of the present tuple."""
    import numpy as np
    from numba import from_dtype, types

    for word in iter(lambda: next(words, ")"), ")"):
        if word.endswith("("):
            kind = pkgutil.resolve_name(word[:-1]) if word[:-1] else None
            yield types.BaseTuple.from_types(list(numba_types(words)), kind)
        elif "[" in word:
            element = from_dtype(np.dtype(word.partition("[")[0]))
            yield types.Array(element, 1 + word.count(","), "A" if "::" in word else "C", readonly="!" in word)
        else:
            yield {"int": types.int64, "float": types.float64, "bool": types.boolean}[word]


class CalleeCompiler:
    """Compiles a kernel that another one calls: with no cache, and no way in from Python."""

    def dispatcher(self, function: Callable[..., Any]) -> Any:
        import numba

        dispatcher = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)(function)
        share_integer_signatures(dispatcher)
        return dispatcher


def new_compiler() -> Any:
    from numba.pycc import CC

    return CC(built.EXTENSION)


class ToolchainError(Exception):
    """The kernels cannot be built on this machine. That is no fault of theirs."""


@contextmanager
def toolchain(step: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise ToolchainError(f"{step} failed ({type(error).__name__}: {error!s:.200})") from None


def compile_runtime(scratch: Path) -> list[str]:
    """Numba's support code, which every extension links."""
    for name in ("CFLAGS", "CXXFLAGS"):  # The compiler reads them when it is made.
        os.environ[name] = f"{os.environ.get(name, '')} -O2 -g0 -w"
    with toolchain("Compiling C and C++"):
        return list(new_compiler()._compile_mixins(str(scratch)))


def levels(package: str) -> list[str]:
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    return ["", "x86-64-v3", "x86-64-v4"] if is_x86 and package in VECTORISED else [""]


def compile_package(package: str, level: str, scratch: Path) -> tuple[list[str], list[str]]:
    """The object files and their exported symbols."""
    # Kernels that others call are compiled apart, and would otherwise be tuned for this machine's CPU.
    os.environ.update(NUMBA_CPU_NAME=level or "generic", NUMBA_CPU_FEATURES=FEATURES.get(level, ""))
    from numba.core.codegen import AOTCPUCodegen
    from numba.core.compiler import Flags
    from numba.pycc import compiler as module_compiler

    def flags() -> Any:
        """pycc has no switch for these."""
        chosen = Flags()
        chosen.release_gil, chosen.error_model = OPTIONS["nogil"], OPTIONS["error_model"]
        chosen.no_cfunc_wrapper = True
        return chosen

    module_compiler.Flags = flags
    AOTCPUCodegen._customize_tm_features = lambda _: FEATURES.get(level, "")
    jit._compiler = CalleeCompiler()  # type: ignore[assignment]
    compiler = new_compiler()
    compiler.target_cpu = level
    for name, function, signature in exports(package):
        compiler.export(name, tuple(numba_types(iter(signature))))(function)
    objects, symbols = compiler._compile_object_files(tempfile.mkdtemp(dir=scratch))
    return objects, symbols


def link(objects: list[str], symbols: list[str], target: Path, scratch: Path) -> None:
    compiler = new_compiler()
    tools = compiler._toolchain
    flags = [*compiler._get_extra_ldflags(), *(["-s"] if sys.platform == "linux" else [])]
    draft = Path(tempfile.mkdtemp(dir=scratch), target.name)
    libraries = tools.get_python_libraries(), tools.get_python_library_dirs()
    with toolchain("Linking"):
        tools.link_shared(str(draft), objects, *libraries, export_symbols=symbols, extra_ldflags=flags)
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)  # A running process keeps the old file.
    target.write_bytes(draft.read_bytes())


def is_current(package: str) -> bool:
    is_whole = all((packages()[package] / built.file_name(level)).exists() for level in levels(package))
    return is_whole and all(hasattr(built.extension(package), name) for name, _, _ in exports(package))


def outdated() -> list[str]:
    return [package for package in packages() if not is_current(package)]


def source_size(package: str) -> int:
    """Stands for the time to compile, so that the longest job starts first."""
    return sum(len(function.__code__.co_code) for _, function, _ in exports(package))


def build(into: Path | None, scratch: Path) -> None:
    # A process per job: the code of a kernel that two packages call cannot be linked twice. And this process must load
    # no extension, as Windows would not let it replace the file.
    folders = packages()
    with ProcessPoolExecutor(jit.cores(), multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        wanted = sorted(folders if into else pool.submit(outdated).result(), key=source_size, reverse=True)
        if not wanted:
            return
        runtime = compile_runtime(scratch)
        builds = [(package, level) for package in wanted for level in levels(package)]
        jobs = [pool.submit(compile_package, *each, scratch) for each in builds]
        try:
            for (package, level), job in zip(builds, jobs, strict=True):
                objects, symbols = job.result()
                folder = into / package if into else folders[package]
                link(objects + runtime, symbols, folder / built.file_name(level), scratch)
        finally:
            pool.shutdown(cancel_futures=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--into", type=Path, metavar="FOLDER", help="build all, each in FOLDER/PACKAGE")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            build(parser.parse_args().into, Path(scratch))
        except ToolchainError as error:
            print(f"The kernels are not built. {error}.", file=sys.stderr)
            return NO_COMPILER
    return 0


if __name__ == "__main__":
    sys.exit(main())
