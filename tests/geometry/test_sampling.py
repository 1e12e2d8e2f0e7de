import functools
import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
import support
from densest import Disks
from densest_geometry import _tree
from densest_geometry._accuracy import Accuracy, limit_for
from densest_geometry._disk_sample import sample_edges
from densest_geometry._random_tree import RandomTree

RUNNING = np.zeros(1, np.bool_)
each_seed = pytest.mark.parametrize("seed", range(3))
each_solver = pytest.mark.parametrize("solver", ["disk-peel", "disk-sample"])


@pytest.fixture
def fast(monkeypatch):
    monkeypatch.setenv("DENSEST_JIT", "always")


def town(n):
    """A crowded centre, and outskirts so wide that the whole set has well under half of the best density."""
    random = np.random.default_rng(7)
    spread = np.where(np.arange(n) < n // 3, 0.7, 40)
    return Disks(*random.normal(0, spread, (2, n)), random.uniform(0.5, 1.5, n))


@functools.cache
def optimum(n):
    return densest.solve(town(n), solver="flow").density_exact


def sampler_of(disks, limit, seed, stop=RUNNING):
    """A random tree, and which of its places meet."""
    tree = _tree.build(disks.balls, disks.lonlat)
    x, y, radius = (column[tree.number] for column in (disks.x, disks.y, disks.radius))
    meets = np.hypot(x[:, None] - x, y[:, None] - y) <= radius[:, None] + radius
    np.fill_diagonal(meets, False)
    return RandomTree(tree, limit, np.random.default_rng(seed), stop), meets


def crowd(n):
    return Disks(*np.random.default_rng(3).normal(0, 0.8, (2, n)), 1)


@each_seed
def test_counts_are_within_epsilon(seed, fast):
    sampler, meets = sampler_of(crowd(3000), 800, seed)
    (estimate, level), degree = sampler.count(), meets.sum(axis=1)
    assert set(level.tolist()) == {0, 1, 2}
    assert np.array_equal(level == 0, degree <= 800)
    assert np.array_equal(estimate[level == 0], degree[level == 0])
    assert np.all(abs(estimate - degree) <= 0.15 * degree)


@each_seed
def test_neighbours_are_uniform_within_epsilon(seed, fast):
    sampler, meets = sampler_of(crowd(1200), 500, seed)
    counts, disk = sampler.count(), meets.sum(axis=1).argmax()
    assert counts.level[disk] == 2
    drawn = sampler.neighbours(np.full(1500 * meets[disk].sum(), disk, np.int32), counts)
    times = np.bincount(drawn, minlength=len(meets))
    assert not times[~meets[disk]].any()
    assert np.all(abs(times[meets[disk]] / 1500 - 1) <= 0.25)


def test_edges_are_uniform_within_epsilon(fast):
    sampler, meets = sampler_of(crowd(60), 60, 0)
    sample = sample_edges(sampler, sampler.count(), 1000 * meets.sum() // 2, np.random.default_rng(0))
    assert np.array_equal([sample.tails, sample.heads], np.nonzero(np.triu(meets)))
    assert np.all(abs(sample.weights * float(sample.unit) / 1000 - 1) <= 0.15)


def test_a_node_without_neighbours_yields_no_draw(either_way):
    sampler, meets = sampler_of(crowd(30), 1, 0)
    disks = np.repeat(np.arange(30, dtype=np.int32), 20)
    drawn = sampler.neighbours(disks, sampler.count())
    assert 0 < np.count_nonzero(drawn < 0) < len(drawn)
    assert meets[disks, drawn][drawn >= 0].all()


def test_a_stopped_tree_does_no_work():
    sampler, _ = sampler_of(crowd(30), 5, 0, stop=np.ones(1, np.bool_))
    assert not sampler.count().degree.any()


@pytest.mark.parametrize("epsilon", [0.01, 0.1, 0.9])
def test_the_default_limit_supports_the_guarantees(epsilon):
    accuracy = Accuracy(epsilon, 40, limit_for(epsilon / 4, 40))
    assert accuracy.error == pytest.approx(epsilon / 4, rel=1e-3)
    assert accuracy.peel_ratio >= (1 - epsilon) / 2
    assert accuracy.sample_ratio == 1 - epsilon


@each_seed
@pytest.mark.parametrize(("solver", "factor"), [("disk-peel", 0.45), ("disk-sample", 0.9)])
def test_factors_hold_with_estimated_degrees(solver, factor, seed, fast):
    result = densest.solve(town(4500), solver=solver, epsilon=0.1, seed=seed, report_limit=600)
    assert result.details["estimated_degrees"] > 1000
    assert result.details.get("sampled_pairs") != 0
    assert result.density >= factor * optimum(4500)
    assert result.bound_kind == "probabilistic"
    assert result.upper_bound_exact >= optimum(4500)
    assert not result.warnings


@each_seed
def test_the_sample_grows_until_its_bound_meets_epsilon(seed, fast):
    result = densest.solve(town(4500), solver="disk-sample", epsilon=0.1, seed=seed, samples_per_disk=1)
    assert result.details["sampled_pairs"] > 4500
    assert result.bound_kind == "probabilistic"
    assert 0.9 * optimum(4500) <= 0.9 * result.upper_bound_exact <= result.density


@each_solver
def test_a_limit_too_low_to_prove_anything_claims_nothing(solver, fast):
    result, again = (densest.solve(town(4500), solver=solver, epsilon=0.5, seed=4, report_limit=40) for _ in range(2))
    assert result.bound_kind != "probabilistic"
    offer = densest.inspect(town(4500), solver=solver, epsilon=0.5, report_limit=40).route[0]
    assert "no guarantee" in offer.reason
    assert result.vertices == again.vertices


@pytest.mark.parametrize(("solver", "factor"), [("disk-peel", 0.45), ("disk-sample", 0.9)])
@given(rows=st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8), st.integers(0, 3)), min_size=1, max_size=8))
def test_tiny_inputs_against_exhaustive_search(solver, factor, rows):
    graph = nx.empty_graph(len(rows))
    for (one, a), (other, b) in combinations(enumerate(rows), 2):
        if math.dist(a[:2], b[:2]) <= a[2] + b[2]:
            graph.add_edge(one, other)
    best = max(support.density_of(graph, subset) for subset in support.subsets(graph) if subset)
    options = {"samples_per_disk": 1} if solver == "disk-sample" else {}
    result = densest.solve(Disks(*zip(*rows, strict=True)), solver=solver, epsilon=0.1, **options)
    assert result.density_exact == support.density_of(graph, result.vertices)
    assert factor * result.upper_bound_exact <= result.density_exact <= best <= result.upper_bound_exact


@each_solver
def test_disks_that_never_meet(solver, either_way):
    result = densest.solve(Disks(range(50), range(50), 0.1), solver=solver)
    assert (result.density, result.status) == (0, "optimal")
