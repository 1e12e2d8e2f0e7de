import subprocess
import sys

import numpy as np
import pytest

from densest import Disks, InputError
from densest_geometry import DiskIndex, _tree

EARTH = 6_371_008.8


def lattice(n):
    """Whole numbers, so that many disks touch or share a centre."""
    random = np.random.default_rng(1)
    return Disks(*random.integers(-12, 12, (2, n)), random.choice([0, 1, 2, 3, 3, 10], n))


def globe(longitudes, latitudes, radii):
    def make(n):
        random = np.random.default_rng(2)
        x = (random.uniform(*longitudes, n) + 180) % 360 - 180
        return Disks(x, random.uniform(*latitudes, n).clip(-90, 90), random.uniform(*radii, n), lonlat=True)

    return make


CASES = {
    "lattice": lattice,
    "antimeridian": globe((179, 181), (-1, 1), (0, 40e3)),
    "north pole": globe((-180, 180), (88, 90.2), (0, 60e3)),
    "south pole": globe((-180, 180), (-90.2, -88), (0, 60e3)),
    "whole globe": globe((-180, 180), (-90, 90), (0, 22e6)),
}
each_case = pytest.mark.parametrize("make", CASES.values(), ids=CASES)


def meeting(disks, x, y, radius):
    if disks.lonlat:
        here, there, across = np.radians(y), np.radians(disks.y), np.radians(disks.x - x)
        north = np.cos(here) * np.sin(there) - np.sin(here) * np.cos(there) * np.cos(across)
        up = np.sin(here) * np.sin(there) + np.cos(here) * np.cos(there) * np.cos(across)
        meets = EARTH * np.arctan2(np.hypot(np.cos(there) * np.sin(across), north), up) <= disks.radius + radius
    else:
        meets = (disks.x - x) ** 2 + (disks.y - y) ** 2 <= (disks.radius + radius) ** 2
    return np.flatnonzero(meets).tolist()


def queries(disks):
    return zip(disks.x, disks.y, disks.radius, strict=True)


@each_case
def test_reports_match_brute_force(make):
    disks = make(1500)
    index = DiskIndex(disks)
    for query in queries(make(60)):
        expected = meeting(disks, *query)
        assert index.report(*query).tolist() == expected
        for limit in (0, 1, 20, len(expected), len(expected) + 1):
            found = index.report(*query, limit=limit).tolist()
            assert len(set(found) & set(expected)) == len(found) == min(limit, len(expected))


@each_case
def test_the_packed_tree_agrees_with_the_index(make, either_way):
    disks = make(140)
    index, tree = DiskIndex(disks), _tree.build(disks.balls, disks.lonlat)
    pairs = []
    for row, query in enumerate(queries(disks)):
        expected, ball = index.report(*query).tolist(), tuple(disks.balls[:, row])
        assert _tree.count(tree, ball) == len(expected)
        for limit in (3, disks.n):
            found = np.empty(limit, np.int32)
            size = _tree.report(tree, ball, found)
            assert len(set(found[:size].tolist()) & set(expected)) == size == min(limit, len(expected))
        pairs += [(row, other) for other in expected if other > row]
    assert list(zip(*_tree.pairs(tree, _tree.degrees(tree)), strict=True)) == pairs


def test_disks_that_touch_as_written_meet():
    assert DiskIndex(Disks([0.1, 0.0999999], [0, 0], 0.1)).report(0.8, 0, 0.6).tolist() == [0]
    degree = EARTH * np.pi / 180
    index = DiskIndex(Disks([179.5, 179.499999, -180, 77], [0, 0, 0, 90], [degree / 2] * 2 + [0, 0], lonlat=True))
    assert index.report(-179.5, 0, degree / 2).tolist() == [0, 2]
    assert index.report(-20, 90).tolist() == [3]


def test_an_empty_index_reports_nothing():
    assert DiskIndex(Disks([], [], 1)).report(0, 0, 1).tolist() == []


def test_bad_arguments_are_explained():
    index = DiskIndex(Disks([0], [0], 1, lonlat=True))
    with pytest.raises(InputError, match="The query: the latitude 91"):
        index.report(0, 91)
    with pytest.raises(InputError, match="limit must be a whole number"):
        index.report(0, 0, limit=-1)
    with pytest.raises(InputError, match="not list"):
        DiskIndex([(0, 0, 1)])


def test_loading_the_plugin_leaves_the_r_tree_library_alone():
    code = "import sys, densest_geometry._plugin; sys.exit('rtree' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
