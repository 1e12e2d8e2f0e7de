"""Timing, peak memory and the rows of the table."""

import importlib
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from unittest import mock

import densest

ROOT = Path(__file__).resolve().parents[1]
DATA_VARIABLE = "DENSEST_BENCHMARK_DATA"
GIGABYTE = 10**9
DENSEST = Path(sys.executable).with_name("densest")

# A child's peak counts its parent's size at the fork, so a small process stands in between.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[2:])
_, status, usage = os.wait4(child.pid, 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
open(sys.argv[1], "w").write(f"{time.perf_counter() - start} {peak}")
sys.exit(os.waitstatus_to_exitcode(status))
"""
_CALL = """
import pathlib, pickle, sys
sys.path.insert(0, sys.argv[1])
exchange = pathlib.Path(sys.argv[2])
function, arguments = pickle.loads(exchange.read_bytes())
exchange.write_bytes(pickle.dumps(function(*arguments)))
"""


@dataclass(frozen=True)
class Row:
    """One measurement. It has a target if `at_least` or `at_most` is set."""

    name: str
    value: float
    unit: str = "x"
    at_least: float | None = None
    at_most: float | None = None
    note: str = ""
    is_shown: bool = True
    """False for one that only guards a target, and is left off the page."""

    @property
    def missed(self) -> bool:
        too_low = self.at_least is not None and self.value < self.at_least
        return too_low or (self.at_most is not None and self.value > self.at_most)

    def __str__(self) -> str:
        limits = [(">=", self.at_least), ("<=", self.at_most)]
        target = " ".join(f"{sign} {limit:,.4g}" for sign, limit in limits if limit is not None)
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        cells = [f"{self.name:58}", f"{value:>7} {self.unit:5}", f"{target + ' MISSED' * self.missed:15}", self.note]
        return f"| {' | '.join(cells)} |"

    def on_page(self) -> str:
        return (
            re.sub(r" {2,}", " ", str(self))
            .replace(" x |", "\N{MULTIPLICATION SIGN} |")
            .replace(" % |", "% |")
            .replace(" MISSED", ", missed")
        )


def faster(name: str, ours: float, theirs: float, target: float | None = None, note: str = "") -> Row:
    """How many times faster than another program."""
    return Row(name, theirs / ours, at_least=target, note=_against(ours, theirs, note))


def cost(name: str, ours: float, theirs: float, target: float | None = None, note: str = "") -> Row:
    """How many times as long as another run."""
    return Row(name, ours / theirs, at_most=target, note=_against(ours, theirs, note))


def memory(name: str, peak: float, gigabytes: float | None = None) -> Row:
    return Row(f"{name}: peak memory", peak / GIGABYTE, "GB", at_most=gigabytes)


def _against(ours: float, theirs: float, note: str) -> str:
    return ", ".join(filter(None, [f"{ours:.3g} s against {theirs:.3g} s", note]))


def once(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    value = work()
    return time.perf_counter() - start, value


def timed(work: Callable[[], Any], patience: float = 1.0) -> tuple[float, Any]:
    """The best of at least three runs, and of up to 30 while `patience` seconds last, with every kernel compiled."""
    times: list[float] = []
    with mock.patch.dict(os.environ, DENSEST_JIT="always"):
        while len(times) < 3 or (len(times) < 30 and sum(times[1:]) < patience):
            seconds, value = once(work)
            times.append(seconds)
    return min(times), value


class Run(NamedTuple):
    seconds: float
    peak: int
    output: str


def command(*arguments: object, env: dict[str, str] | None = None, stdin: Path | None = None) -> Run:
    """Run a program to its end."""
    with tempfile.TemporaryDirectory() as folder, (stdin or Path(os.devnull)).open() as source:
        figures = Path(folder, "figures")
        line = [sys.executable, "-S", "-c", _MEASURE, str(figures), *map(str, arguments)]
        done = subprocess.run(line, capture_output=True, text=True, env=env, stdin=source)
        if done.returncode:
            raise RuntimeError(f"{arguments} failed:\n{done.stderr}")
        seconds, peak = figures.read_text().split()
    return Run(float(seconds), int(peak), done.stdout)


def isolated(function: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    """Call a top-level function in a new process; return its value and that process's peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder, "exchange")
        exchange.write_bytes(pickle.dumps((function, arguments)))
        peak = command(sys.executable, "-c", _CALL, Path(__file__).parent, exchange).peak
        return pickle.loads(exchange.read_bytes()), peak


def agree(ours: object, theirs: object, what: str) -> None:
    """A time means nothing if the answer is wrong."""
    if ours != theirs:
        raise AssertionError(f"{what}: got {ours}, expected {theirs}")


def baseline() -> ModuleType:
    """The yardstick, which also makes the synthetic graphs. Imported late, so that it adds to no measured peak."""
    return importlib.import_module("baseline")


class MissingData(Exception):
    """A part needs a real file that is not there."""


def data_file(name: str) -> Path:
    for folder in filter(None, os.environ.get(DATA_VARIABLE, "").split(os.pathsep)):
        if Path(folder, name).exists():
            return Path(folder, name)
    raise MissingData(f"it needs {name} in a folder that --data names")


def write_edges(edges: Any, path: Path, first_line: str = "") -> None:
    import pyarrow as pa
    from pyarrow import csv

    with path.open("wb") as stream:
        stream.write(first_line.encode())
        options = csv.WriteOptions(include_header=False, delimiter=" ")
        csv.write_csv(pa.table({"tail": edges[:, 0], "head": edges[:, 1]}), stream, options)


def solver_time(name: str, work: Callable[[], Any]) -> float:
    """The best time that one solver takes within `work`: without reading, routing and checking."""
    solver = next(each for each in densest.solvers() if each.name == name)
    solve, times = solver.solve, []

    def watched(task: Any) -> Any:
        seconds, answer = once(lambda: solve(task))
        times.append(seconds)
        return answer

    with mock.patch.object(solver, "solve", watched):
        timed(work)
    return min(times)


def capped(work: Callable[[], Any], cap: float) -> float:
    """The time of some Python code, or `cap` seconds if it is cut off then."""

    def cut_off(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, cut_off)
    signal.setitimer(signal.ITIMER_REAL, cap)
    try:
        return once(work)[0]
    except TimeoutError:
        return cap
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def peer_time(binary: Path, edges: Any, density: float) -> float:
    """The whole command of Hochbaum's code, which must find the same density: the best of three."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        write_edges(edges + 1, path, f"{edges.max() + 1} {len(edges)}\n")
        runs = [command(binary, "--accuracy", 9, stdin=path) for _ in range(3)]
    printed = map(float, re.findall(r"\d+\.\d+", runs[0].output))
    agree(any(abs(number - density) < 1e-4 for number in printed), True, "the peer's density")
    return min(runs).seconds
