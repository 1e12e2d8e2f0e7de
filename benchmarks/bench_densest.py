"""The exact densest subgraph against the baseline, NetworkX and, if it is given, the pseudoflow peer."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pyarrow as pa
from pyarrow import csv

import densest
from harness import (
    DATA,
    DENSEST,
    ROOT,
    agree,
    baseline,
    capped,
    command,
    cost,
    faster,
    memory,
    once,
    solver_time,
    timed,
)

_MOST_NETWORKX_EDGES = 200_000
_PATH_CAP = 10


def write_edges(edges, path, first_line=""):
    with path.open("wb") as stream:
        stream.write(first_line.encode())
        options = csv.WriteOptions(include_header=False, delimiter=" ")
        csv.write_csv(pa.table({"tail": edges[:, 0], "head": edges[:, 1]}), stream, options)


def _against_baseline(name, edges, target, whole_target):
    theirs, optimum = timed(partial(baseline().max_density, edges))
    solve = partial(densest.solve, edges)
    yield faster(f"{name}: answer and certificate, against baseline", solver_time("flow", solve), theirs, target)
    ours, result = timed(solve)
    agree((result.density_exact, result.status), (optimum, "optimal"), name)
    yield faster(f"{name}: whole solve, against baseline", ours, theirs, whole_target)


def six_graphs(settings):
    for name, edges, target in baseline().graphs():
        yield from _against_baseline(name, edges, target, target / 2)
        ours, result = timed(partial(densest.solve, edges), 0.2)
        if settings.slow or len(edges) <= _MOST_NETWORKX_EDGES:
            theirs, (density, _) = once(partial(nx.approximation.densest_subgraph, nx.Graph(edges.tolist())))
            note = f"NetworkX finds {density / result.density:.2%} of the optimum"
            yield faster(f"{name}: whole solve, against NetworkX", ours, theirs, note=note)
        if settings.peer:
            yield faster(
                f"{name}: whole solve, against the peer",
                ours,
                _peer_time(settings.peer, edges),
                note="it also reads text",
            )


def _peer_time(binary, edges):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        write_edges(edges + 1, path, f"{edges.max() + 1} {len(edges)}\n")
        with path.open() as stream:
            return once(lambda: subprocess.run([binary], stdin=stream, capture_output=True, check=True))[0]


def meshes(_):
    for name in ("delaunay_n15", "airfoil1"):
        graph = densest.read(DATA / f"{name}.graph")
        yield from _against_baseline(name, np.c_[graph.tails, graph.heads], 1, 1)
    path = np.c_[np.arange(999_999), np.arange(1, 1_000_000)].astype(np.int32)
    ours, result = timed(partial(densest.solve, path))
    agree((result.size, result.status), (1_000_000, "optimal"), "path")
    theirs = capped(partial(baseline().max_density, path), _PATH_CAP)
    yield faster("path of 1M: whole solve, against baseline", ours, theirs, 1, "cut off" * (theirs == _PATH_CAP))


def text_file(_):
    runs, solves = [], []
    with tempfile.TemporaryDirectory() as folder:
        for size in (10**6, 10**7):
            edges, path = baseline().power_law(size, 1), Path(folder, "edges.txt")
            write_edges(edges, path)
            runs.append(min(command(DENSEST, "solve", path) for _ in range(3)))
            solves.append(timed(partial(densest.solve, edges))[0])
    theirs, optimum = timed(partial(baseline().max_density, edges))
    agree(f"({optimum})" in runs[1].output, True, "the command's density")
    yield cost("10M-edge file: command, over baseline in memory", runs[1].seconds, theirs, 5)
    yield memory("10M-edge file", runs[1].peak, 1)
    yield cost("command: 10M edges over 1M", runs[1].seconds, runs[0].seconds, 15)
    yield cost("whole solve: 10M edges over 1M", solves[1], solves[0], 15)


def cold_start(_):
    with tempfile.TemporaryDirectory() as folder:
        empty_cache = os.environ | {"NUMBA_CACHE_DIR": folder}
        ours = min(command(DENSEST, "solve", ROOT / "examples/les-miserables.csv", env=empty_cache) for _ in range(3))
        agree(list(Path(folder).iterdir()), [], "the compile cache")
    theirs = min(command(sys.executable, "-c", "import networkx") for _ in range(3))
    yield cost("small file, empty cache: over importing NetworkX", ours.seconds, theirs.seconds, 5)


PARTS = [six_graphs, meshes, text_file, cold_start]
