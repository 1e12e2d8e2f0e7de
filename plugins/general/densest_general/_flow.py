"""The exact densest subgraph: prune to a core, guess well, then take Dinkelbach steps by minimum cuts."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest import Graph
from densest.kernels import Edges, degrees, induced, is_wide
from densest.plugin import Answer, Task
from densest_general._core import Core, room_for_weights
from densest_general._orientation import orientation

_SWEEPS = 4
_NEARLY = Fraction(1, 100)
_WORTH_GUESSING = 3_000  # vertices
_GUESSED_SHARE = 16


def solve(task: Task) -> Answer:
    graph = task.graph
    if graph.exact_edges.total() > room_for_weights(graph.n):
        return _solve_wide(graph, task)
    core = densest_core(graph.edges, task)
    return Answer(core.best, certificate=core.certificate())


def densest_core(edges: Edges, task: Task, margin: int = 0) -> Core:
    """Unless the task stops, the core's `best` is the largest densest set. With a `margin`, it is only near that."""
    core = Core(edges, margin)
    if core.floor:
        core.prune()
        if task.stopped or not _start_from_structure(core):
            _guess(core, task)
        _dinkelbach(core, task)
    return core


def _start_from_structure(core: Core) -> bool:
    """Where the shape of an unweighted core shows the floor to be nearly the optimum, there is nothing to guess."""
    if len(core.edges.weights):
        return False
    if core.m < core.edges.n:
        return core.consider_components() == core.edges.n - core.m  # In a forest, the largest tree is the densest.
    ceiling = math.ceil(core.floor)
    if ceiling - core.floor > _NEARLY or (to_head := orientation(core.edges, ceiling)) is None:
        return False
    core.orient(to_head, ceiling)
    return True


def _guess(core: Core, task: Task) -> None:
    """Raise the floor. A cut near the optimum moves load only a short way, and is far cheaper than one well below."""
    load = core.level(_SWEEPS)
    core.consider_top(load)
    if core.edges.n > _WORTH_GUESSING and not task.stopped:
        place = core.edges.n - core.edges.n // _GUESSED_SHARE
        heaviest = load > np.partition(load, place)[place]
        sample = densest_core(induced(core.edges, heaviest)[0], task)
        core.consider(np.flatnonzero(heaviest)[sample.best], sample.floor)
    core.prune(core.floor)
    core.consider_all()


def _dinkelbach(core: Core, task: Task) -> None:
    while not task.stopped:
        task.progress(f"cutting among {core.edges.n:,} vertices and {core.m:,} edges")
        density = core.floor
        if not core.cut(density - core.margin, lambda: task.stopped):
            return
        if not core.margin and core.edges.total() == density * core.edges.n:
            core.best = core.members
            return
        if is_wide(core.edges.weights):
            core.consider_all()
        else:
            core.consider_components()
        if core.margin and core.floor <= density + core.margin:
            return


def _solve_wide(graph: Graph, task: Task) -> Answer:
    """Let rounded weights do the bulk of the work, and go on from their split with the exact ones."""
    rounded = graph.rounded_up(room_for_weights(graph.n) // 2)
    # Rounding adds less than 1 to an edge, and no set has more than this many edges per vertex.
    margin = min(math.isqrt(graph.m // 2), int(degrees(graph.unweighted().edges).max()) // 2) + 1
    core = densest_core(rounded.edges, task, margin)
    floor = graph.weight_of(core.best) / graph.unit / len(core.best)
    core.reweigh(graph.integers, int(rounded.unit / graph.unit), floor)
    core.consider_all()
    _dinkelbach(core, task)
    return Answer(core.best, certificate=core.certificate())
