"""Shapes on which a flow has far to go: hubs, long thin parts, near ties and weights. Numbered at random."""

from functools import partial

import numpy as np

import densest
from harness import agree, cost, timed

_SMALL = 20_000


def _path(n, step=1):
    return np.c_[np.arange(n - step), np.arange(step, n)]


def _cycle(n):
    return np.r_[_path(n), [[n - 1, 0]]]


def _spokes(n, hubs=1, every=1):
    rim = np.arange(0, n, every)
    return np.concatenate([np.c_[rim, np.full(len(rim), n + hub)] for hub in range(hubs)])


def _strip(n, width):
    along = _path(n)
    return np.r_[along[along[:, 1] % width > 0], _path(n, width)]


def _cliques_in_a_ring(n):
    corners = np.arange(0, n, 4)[:, None, None] + np.array([[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]])
    return np.r_[corners.reshape(-1, 2), _cycle(n)[3::4]]


FAMILIES = {
    "wheel": lambda n: np.r_[_cycle(n), _spokes(n)],
    "fan": lambda n: np.r_[_path(n), _spokes(n)],
    "ladder with a hub": lambda n: np.r_[_strip(n, 2), _spokes(n)],
    "wheel with three hubs": lambda n: np.r_[_cycle(n), _spokes(n, 3)],
    "wheel with few spokes": lambda n: np.r_[_cycle(n), _spokes(n, every=10)],
    "strip with a hub": lambda n: np.r_[_strip(n, 8), _spokes(n)],
    "path of triangles": lambda n: np.r_[_path(n), _path(n, 2)],
    "strip": lambda n: _strip(n, 8),
    "ring of cliques": _cliques_in_a_ring,
    "cycle with one chord": lambda n: np.r_[_cycle(n), [[0, n // 3]]],
}


def _graph(edges, weights=None, two_way=False):
    random = np.random.default_rng(1)
    edges = random.permutation(edges.max() + 1)[np.r_[edges, edges[:, ::-1]] if two_way else edges]
    return densest.Graph.from_edges(edges, None if weights is None else random.integers(*weights, len(edges)))


QUESTIONS = {
    "flow": lambda edges: partial(densest.solve, _graph(edges)),
    "flow with near ties": lambda edges: partial(densest.solve, _graph(edges, (10**6, 10**6 + 3)), weight=True),
    "hyperflow": lambda edges: partial(densest.solve, _graph(edges), solver="hyperflow"),
    "directed-flow": lambda edges: partial(densest.solve, _graph(edges, two_way=True), "directed"),
}


def growth(_):
    """Each solver's worst family."""
    for question, request in QUESTIONS.items():
        times = {}
        for family, edges in FAMILIES.items():
            (small, _), (large, result) = (timed(request(edges(n)), 0.1) for n in (_SMALL, 10 * _SMALL))
            agree(result.status, "optimal", family)
            times[family] = large, small
        worst = max(times, key=lambda family: times[family][0] / times[family][1])
        over = sum(large > 20 * small for large, small in times.values())
        note = f"{worst}; {over} of {len(times)} families are above 20"
        yield cost(f"{question}: ten times the size, on the worst family", *times[worst], 20, note)


PARTS = [growth]
