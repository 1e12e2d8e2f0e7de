"""`DiskIndex.count` and `DiskIndex.sample`, on inputs large enough that they estimate."""

import numpy as np
import pytest
from scipy.stats import chisquare

from densest import Disks, InputError
from densest_geometry import DiskIndex, _tree
from densest_geometry._estimates import threshold
from geometry.test_index import each_case, lattice, meeting, queries

pytestmark = pytest.mark.usefixtures("compiled_kernels")


@pytest.fixture
def compiled_kernels(monkeypatch):
    monkeypatch.setenv("DENSEST_JIT", "always")


def square(n):
    """Rows run from left to right, so that a bias by row or by place would show."""
    x, y = np.random.default_rng(5).random((2, n))
    return Disks(np.sort(x), y, 0.01)


@each_case
def test_few_neighbours_are_counted_exactly_and_all_drawn(make):
    disks = make(300)
    index = DiskIndex(disks)
    for query in queries(make(10)):
        expected = meeting(disks, *query)
        assert index.count(*query) == len(expected)
        assert np.unique(index.sample(*query, size=10_000)).tolist() == expected


@each_case
def test_estimates_on_the_plane_and_the_globe(make):
    disks = make(20_000)
    index = DiskIndex(disks)
    for x, y, radius in queries(make(10)):
        expected = meeting(disks, x, y, 3 * radius)
        assert index.count(x, y, 3 * radius, epsilon=0) == len(expected)
        assert index.count(x, y, 3 * radius, epsilon=0.5) == pytest.approx(len(expected), rel=0.5)
        assert set(index.sample(x, y, 3 * radius, size=200, epsilon=0.5).tolist()) <= set(expected)


@pytest.mark.parametrize("epsilon", [0.1, 0.3])
def test_counts_are_within_epsilon_and_unbiased(epsilon):
    disks, radii = square(100_000), (0.35, 0.45, 0.6)
    exact = np.array([len(meeting(disks, 0.5, 0.5, radius)) for radius in radii])
    indexes = (DiskIndex(disks, seed=seed) for seed in range(12))
    errors = (
        np.array([[each.count(0.5, 0.5, radius, epsilon=epsilon) for radius in radii] for each in indexes]) / exact - 1
    )
    assert 0 < abs(errors).max() <= epsilon
    assert np.all(abs(errors.mean(axis=0)) < 4 * errors.std(axis=0) / np.sqrt(12))


@pytest.mark.parametrize("seed", range(3))
def test_every_neighbour_is_drawn_within_epsilon_of_uniform(seed):
    disks = square(7000)
    expected = meeting(disks, 0.5, 0.5, 0.5)
    assert len(expected) > 4 * threshold(disks.n, 0.5)
    times = np.bincount(DiskIndex(disks, seed=seed).sample(0.5, 0.5, 0.5, size=200 * len(expected), epsilon=0.5))
    assert np.flatnonzero(times).tolist() == expected
    assert np.all(abs(times[expected] / 200 - 1) <= 0.5)


def test_single_draws_are_spread_evenly():
    index = DiskIndex(square(8000))
    rows = np.concatenate([index.sample(0.5, 0.5, 1, epsilon=0.5) for _ in range(1000)])
    assert len(set(rows.tolist())) > 900  # One node alone would repeat far more often.
    assert chisquare(np.bincount(rows // 800)).pvalue > 0.001


@pytest.mark.parametrize("radius", [0.1, 0.3, 1])
def test_a_query_handles_few_of_its_neighbours(radius, monkeypatch):
    handled = []

    def recorded(function):
        return lambda *arguments: handled.append(function(*arguments)) or handled[-1]

    for name in ("count", "report"):
        monkeypatch.setattr(_tree, name, recorded(getattr(_tree, name)))
    DiskIndex(square(100_000)).sample(0.5, 0.5, radius, epsilon=0.5)
    assert 1 < sum(handled) / threshold(100_000, 0.5) < 7


def test_the_seed_fixes_the_draws():
    first, again, other = (DiskIndex(lattice(500), seed=seed).sample(0, 0, 5, size=20).tolist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("disks", [Disks([], [], 1), Disks([9], [9], 1)])
def test_a_query_that_meets_nothing(disks):
    index = DiskIndex(disks)
    assert (index.count(0, 0), index.sample(0, 0, size=3).tolist()) == (0, [])


def test_bad_arguments_are_explained():
    index = DiskIndex(lattice(5))
    for epsilon in (-0.1, 1, float("nan"), None):
        with pytest.raises(InputError, match="Epsilon must be"):
            index.count(0, 0, epsilon=epsilon)
    with pytest.raises(InputError, match="size must be"):
        index.sample(0, 0, size=1.5)
    with pytest.raises(InputError, match="The query"):
        index.sample(0, 0, -1)
    with pytest.raises(InputError, match="seed must be"):
        DiskIndex(lattice(5), seed=-1)
