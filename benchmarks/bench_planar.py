"""The table solvers against the plain integer program. Our times include detection and routing."""

from functools import partial

import numpy as np

import densest
from harness import Row, agree, cost, data_file, faster, isolated, memory, timed
from plain_program import plain_program

_CAP = 60


def maximal_outerplanar(n, shuffled=True):
    """Grow ears on random exterior edges. Number the vertices at random, or round the outer face."""
    rng, exterior, edges = np.random.default_rng(1), [(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2), (2, 0)]
    for vertex, place in enumerate(rng.integers(0, np.arange(3, n)).tolist(), 3):
        one, other = exterior[place]
        exterior[place] = one, vertex
        exterior.append((vertex, other))
        edges += (one, vertex), (vertex, other)
    following, vertex, number = dict(exterior), 0, np.empty(n, np.int64)
    for place in range(n):
        number[vertex], vertex = place, following[vertex]
    return (rng.permutation(n) if shuffled else number)[np.array(edges)]


def triangulated_grid(rows, columns):
    at = np.arange(rows * columns).reshape(rows, columns)
    steps = [(at[:, :-1], at[:, 1:]), (at[:-1], at[1:]), (at[:-1, :-1], at[1:, 1:])]
    return np.concatenate([np.c_[one.ravel(), other.ravel()] for one, other in steps])


def against_highs(_):
    cases = [
        ("outerplanar 1,000", maximal_outerplanar(1000), 50, 200),
        ("4 x 250 grid", triangulated_grid(4, 250), 40, 100),
    ]
    for name, edges, k, target in cases:
        ours, result = timed(partial(densest.solve, edges, "k-subgraph", k=k))
        theirs = plain_program(result.input, k, _CAP)
        agree((result.status, theirs.edges <= result.density_exact * k <= theirs.bound), ("optimal", True), name)
        note = result.solver + ", HiGHS cut off" * (not theirs.finished)
        yield faster(f"{name}, k = {k}: against HiGHS", ours, min(theirs.seconds, _CAP), target, note)


def _outerplanar_time(n, shuffled):
    seconds, result = timed(partial(densest.solve, maximal_outerplanar(n, shuffled), "k-subgraph", k=50))
    agree((result.status, result.density_exact * 50), ("optimal", 2 * 50 - 3), "outerplanar")
    return seconds


def growth(_):
    for numbering in ("in order", "shuffled"):
        (small, _), (large, peak) = (isolated(_outerplanar_time, n, numbering == "shuffled") for n in (10**5, 10**6))
        yield cost(f"outerplanar, {numbering}, k = 50: 1M over 100,000", large, small, 15)
    yield memory("outerplanar 1M", peak, 4)


def real_graphs(_):
    cases = [
        ("cal.cedge", 50, {"source": 2, "target": 3}),
        ("sids2.gal", 40, {}),
        ("airfoil1.graph", 50, {"epsilon": 0.2}),
    ]
    for name, k, options in cases:
        seconds, result = timed(partial(densest.solve, data_file(name), "k-subgraph", k=k, **options))
        note = f"{result.solver}, {seconds:.2g} s"
        least = 100 * (1 - options.get("epsilon", 0))
        share = float(100 * result.density_exact / result.upper_bound_exact)
        yield Row(f"{name}, k = {k}: proven share of the optimum", share, "%", least, note=note)


PARTS = [against_highs, growth, real_graphs]
