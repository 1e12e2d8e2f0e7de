"""Recognition of chordal and proper interval graphs grows linearly, and Li's scheme meets its guarantee in time."""

from functools import partial

import numpy as np

import densest
from densest_chordal._chordality import chordless_cycle, maximum_cardinality_order
from densest_chordal._proper_order import proper_order
from densest_chordal._renumbering import breadth_first_copy
from harness import Row, agree, cost, once, timed


def unit_intervals(m, shuffled):
    """About m edges, ten per vertex. Number the vertices at random, or from left to right."""
    rng, n = np.random.default_rng(1), m // 10
    left = np.sort(rng.uniform(0, n / 10, n))
    ahead = np.searchsorted(left, left + 1) - np.arange(n) - 1
    tails = np.repeat(np.arange(n), ahead)
    heads = tails + 1 + np.arange(len(tails)) - np.repeat(np.cumsum(ahead) - ahead, ahead)
    number = rng.permutation(n) if shuffled else np.arange(n)
    return densest.Graph(n, number[tails], number[heads])


def _cycle(arcs):
    return chordless_cycle(arcs, maximum_cardinality_order(arcs))


def _recognition_times(m, shuffled):
    """They leave out building the adjacency."""
    arcs = unit_intervals(m, shuffled).adjacency
    chordal, cycle = timed(lambda: _cycle(breadth_first_copy(arcs)[0]))
    proper, order = timed(lambda: proper_order(breadth_first_copy(arcs)[0]))
    agree((len(cycle), order is None), (0, False), "unit intervals")
    return chordal, proper


def growth(_):
    for numbering in ("in order", "shuffled"):
        small, large = (_recognition_times(m, numbering == "shuffled") for m in (10**6, 10**7))
        for name, short, long in zip(("chordal", "proper-interval"), small, large, strict=True):
            yield cost(f"{name}, {numbering}: 10M edges over 1M", long, short, 15)


def scheme(_):
    """Under the default time limit."""
    left = np.random.default_rng(1).uniform(0, 20, 2000)
    solve = partial(densest.solve, densest.Intervals(left, left + 1), "k-subgraph", k=500)
    searched = solve(solver="k-search", time_limit=2).density
    for epsilon in (0.1, 0.05):
        seconds, result = once(partial(solve, solver="overlap-cliques", epsilon=epsilon))
        note = f"{result.density:.1f} of at most {result.upper_bound:.1f} in {seconds:.2g} s"
        yield Row(
            f"2,000 unit intervals, k = 500, epsilon {epsilon}: proven share",
            100 * result.density / result.upper_bound,
            "%",
            100 - 100 * epsilon,
            note=f"{note}; 2 s of k-search find {searched:.1f}",
        )


PARTS = [growth, scheme]
