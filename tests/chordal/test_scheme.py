"""The steps of the proof of `overlap-cliques`, and its guarantee."""

import random
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import densest
from chordal.random_graphs import SEEDS
from densest_chordal._cell_sweep import best_unions
from densest_chordal._overlap import _cut, choose_cells


def uneven(n, seed, gaps=(0.02, 0.1, 0.3)):
    """The left ends of unit intervals, in stretches whose cliques differ widely in size."""
    rng, steps = random.Random(seed), []
    while len(steps) < n:
        gap = rng.choice(gaps)
        steps += [rng.expovariate(1 / gap) for _ in range(rng.randint(1, 1 + n // 4))]
    return np.cumsum(steps[:n])


def reach_of(left):
    return np.searchsorted(left, left + 1, "right") - 1


def edges_of(places, reach):
    return sum(later <= reach[earlier] for earlier, later in combinations(sorted(places), 2))


def task_for(k):
    def ignore(*_):
        pass

    return SimpleNamespace(options={"k": k}, stop=np.zeros(1, bool), seconds_left=1, reserve=ignore, progress=ignore)


def solve(left, k, solver="overlap-cliques", **options):
    return densest.solve(densest.Intervals(left, left + 1), "k-subgraph", k=k, solver=solver, **options)


@settings(max_examples=40)
@given(n=st.integers(3, 11), seed=SEEDS, parts=st.integers(1, 4))
def test_every_round_against_exhaustive_search(either_way, n, seed, parts):
    reach = reach_of(uneven(n, seed, (0.15, 0.4))).tolist()
    clique = max(last - first + 1 for first, last in enumerate(reach))
    for k in range(clique + 1, n + 1):
        places, edges, bound = choose_cells(task_for(k), np.array(reach), parts, 0)
        best = max(edges_of(each, reach) for each in combinations(range(n), k))
        assert len(set(places.tolist())) == k
        assert edges_of(places, reach) == edges <= best <= bound
        assert parts < clique or edges == bound


@pytest.mark.parametrize("seed", range(8))
def test_dominance_loses_no_union_of_cells(seed):
    cells = _cut(reach_of(uneven(40, seed, (0.06, 0.12))), 3)
    number = np.arange(len(cells.size))
    counts = (np.arange(1 << len(number))[:, None] >> number & 1) * cells.size
    joined = np.triu(number <= cells.reach[:, None], 1)
    edges = (counts @ joined * counts + counts * (counts - 1) // 2).sum(axis=1)
    best = np.full(41, -1)
    np.maximum.at(best, counts.sum(axis=1), edges)
    assert best_unions(task_for(0), cells, 15, 28, 0).edges[15:].tolist() == best[15:29].tolist()


@pytest.mark.parametrize("parts", [2, 5, 9])
def test_few_cells_are_open_whatever_the_sizes_of_the_cliques(parts):
    cells = _cut(reach_of(uneven(5000, parts, (0.0005, 0.01, 0.2))), parts)
    assert cells.size.max() > 10 * cells.size.min()
    assert (cells.reach - np.arange(len(cells.reach))).max() < 2 * parts


@pytest.mark.parametrize("seed", range(6))
def test_every_round_against_the_exact_sweep(seed):
    left, k = uneven(120, seed, (0.04, 0.1, 0.3)), 45 + 8 * seed
    exact = solve(left, k)
    assert exact.status == "optimal"
    for parts in (1, 2, 3, 5, 8):
        _, edges, bound = choose_cells(task_for(k), reach_of(left), parts, 0)
        assert edges <= exact.density_exact * k <= bound


@pytest.mark.parametrize("seed", range(3))
def test_the_guarantee_against_the_integer_program(seed):
    left = uneven(30, seed, (0.1, 0.25))
    exact = solve(left, 19, "milp")
    assert exact.status == "optimal"
    assert solve(left, 19).density_exact == exact.density_exact
    for epsilon in (0.05, 0.2):
        result = solve(left, 19, epsilon=epsilon)
        assert (1 - epsilon) * result.upper_bound <= result.density <= exact.density <= result.upper_bound


@pytest.mark.parametrize(
    ("left", "k"),
    [
        (np.random.default_rng(1).uniform(0, 20, 2000), 500),
        (np.r_[np.linspace(0, 1.5, 300), 1.5 + np.random.default_rng(2).uniform(0, 100, 2500)], 1500),
    ],
    ids=["even", "one large clique"],
)
def test_large_cliques_meet_the_guarantee(left, k, monkeypatch):
    monkeypatch.setenv("DENSEST_JIT", "always")
    result = solve(left, k, epsilon=0.1, time_limit=60)
    assert result.density >= 0.9 * result.upper_bound
    assert not result.warnings
