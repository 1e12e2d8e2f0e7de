"""The exact densest subgraph against the baseline, NetworkX and, if it is given, the pseudoflow peer."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import densest
from harness import (
    DENSEST,
    Row,
    agree,
    baseline,
    capped,
    command,
    cost,
    data_file,
    faster,
    memory,
    peer_time,
    solver_time,
    timed,
    write_edges,
)

_MOST_NETWORKX_EDGES = 200_000
_PATH_CAP = 10


def _against_baseline(name, edges, target, whole_target):
    theirs, optimum = timed(partial(baseline().max_density, edges))
    solve = partial(densest.solve, edges)
    alone = faster(f"{name}: answer and certificate, against baseline", solver_time("flow", solve), theirs, target)
    yield replace(alone, is_shown=False)
    ours, result = timed(solve)
    agree((result.density_exact, result.status), (optimum, "optimal"), name)
    yield faster(f"{name}: whole solve, against baseline", ours, theirs, whole_target)


def _in_memory(settings, graphs, whole_target=None):
    for name, edges, target in graphs:
        yield from _against_baseline(name, edges, target, whole_target or target / 2)
        if settings.slow or len(edges) <= _MOST_NETWORKX_EDGES:
            graph = nx.Graph(edges.tolist())
            ours, result = timed(partial(densest.solve, graph), 0)
            theirs, (density, _) = timed(partial(nx.approximation.densest_subgraph, graph), 0)
            note = f"NetworkX finds {density / result.density:.2%} of the optimum"
            yield faster(f"{name}: from a NetworkX graph, against NetworkX", ours, theirs, note=note)


def real_graphs(settings):
    yield from _in_memory(settings, baseline().real_graphs(data_file), 3.5)


def synthetic_graphs(settings):
    yield from _in_memory(settings, baseline().graphs())


def even_graphs(settings):
    for name, edges in baseline().even_graphs():
        ours, result = timed(partial(densest.solve, edges))
        agree(result.status, "optimal", name)
        if settings.peer:
            theirs = peer_time(settings.peer, edges, result.density)
            yield faster(f"{name}: solve in memory, against the peer's command", ours, theirs, 3)
        else:
            yield Row(f"{name}: solve in memory", ours, "s")
    large, small = (timed(partial(densest.solve, baseline().lattice(side, side)))[0] for side in (1000, 300))
    yield cost("square lattice: 1000 x 1000 over 300 x 300", large, small, 20)


def meshes(_):
    for name in ("delaunay_n15", "airfoil1"):
        graph = densest.read(data_file(f"{name}.graph"))
        yield from _against_baseline(name, np.c_[graph.tails, graph.heads], 1, 1)


def long_path(_):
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
    yield Row("10M-edge file: command, over baseline in memory", runs[1].seconds / theirs, at_most=5, is_shown=False)
    yield memory("10M-edge file", runs[1].peak, 1)
    yield Row("command: 10M edges over 1M", runs[1].seconds / runs[0].seconds, at_most=15)
    yield Row("whole solve: 10M edges over 1M", solves[1] / solves[0], at_most=15)


PARTS = [real_graphs, synthetic_graphs, even_graphs, meshes, long_path, text_file]
