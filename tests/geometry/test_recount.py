"""`--verify rtree`."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import shapely

import densest
from densest import Disks, InputError, Shapes, VerificationError
from densest_geometry import _plugin, _recount

RANDOM = np.random.default_rng(0)
X, Y, RADIUS = RANDOM.integers(0, 20, 60), RANDOM.integers(0, 20, 60), RANDOM.integers(0, 4, 60)
INPUTS = {
    "touching": Disks(X / 10, Y / 10, RADIUS / 10),
    "antimeridian": Disks((X + 350) % 360 - 180, Y, RADIUS * 1e5, lonlat=True),
    "pole": Disks(X * 18, 90 - Y / 2, RADIUS * 1e5, lonlat=True),
    "hemispheres": Disks(X * 18, Y * 9 - 90, RADIUS * 4e6, lonlat=True),
    "shapes": Shapes([*shapely.buffer(shapely.points(X, Y), RADIUS, quad_segs=1)]),
}
each_input = pytest.mark.parametrize("data", INPUTS.values(), ids=INPUTS)


@each_input
@pytest.mark.parametrize("hits", [200, 1 << 20])
def test_it_counts_every_pair(data, hits, monkeypatch):
    monkeypatch.setattr(_recount, "_MOST_HITS", hits)
    result = densest.solve(data, "k-subgraph", k=data.n, verify="rtree")
    assert f"finds {densest.as_graph(data).m:,} pairs among the 60" in result.confirmations[0]


@each_input
def test_corrupted_answers_fail(data, monkeypatch):
    result = densest.solve(data, top=2, verify="rtree")
    false = [
        replace(result, density_exact=result.density_exact + Fraction(1, result.size)),
        replace(result, indices=result.indices[: result.size // 2]),
        replace(result, groups=[result.groups[0], replace(result.groups[0], density_exact=Fraction(99))]),
    ]
    for corrupted in false:
        monkeypatch.setattr(_plugin.RTreeVerifier, "verify", lambda _, task, __, c=corrupted: _recount.confirm(task, c))
        with pytest.raises(VerificationError, match="the R-tree finds"):
            densest.solve(data, verify="rtree")


def test_it_catches_what_the_solver_and_the_usual_check_both_miss(monkeypatch):
    from densest_geometry import _shapes

    monkeypatch.setattr(_shapes, "_meetings", lambda task, vertices: iter([np.array([[0, 1], [1, 0]], np.int32)]))
    apart = Shapes([shapely.box(0, 0, 1, 1), shapely.box(2, 2, 3, 3)])
    assert densest.solve(apart).density == 0.5
    with pytest.raises(VerificationError, match="finds 0 pairs"):
        densest.solve(apart, verify="rtree")


def test_a_graph_is_refused():
    with pytest.raises(InputError, match="needs disks or shapes"):
        densest.solve([(1, 2)], verify="rtree")
