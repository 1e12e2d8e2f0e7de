"""Shapes and their intersection graph."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, Point, Polygon, box

import densest
from densest import Graph, InputError, NoSolverError, Shapes

corner = st.tuples(st.integers(0, 6), st.integers(0, 6))
shape = st.one_of(
    corner.map(Point),
    st.lists(corner, min_size=2, max_size=2, unique=True).map(LineString),
    corner.map(lambda at: box(*at, at[0] + 2, at[1] + 1)),
    st.just(Polygon()),
)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(shape, min_size=1, max_size=12))
def test_the_answer_is_that_of_all_pairs_compared(shapes):
    everyone = range(len(shapes))
    pairs = [(u, v) for u, v in itertools.combinations(everyone, 2) if shapes[u].intersects(shapes[v])]
    expected, found = densest.solve(Graph.from_edges(pairs, vertices=everyone)), densest.solve(Shapes(shapes))
    assert (found.density_exact, found.vertices) == (expected.density_exact, sorted(expected.vertices))


def test_pairs_are_found_across_batches():
    result = densest.solve(Shapes(box(at, 0, at + 1, 1) for at in range(2500)))
    assert (str(result.density_exact), result.size) == ("2499/2500", 2500)


def test_too_many_pairs_are_refused():
    with pytest.raises(NoSolverError, match=r"intersecting pairs.*--memory-limit|needs about"):
        densest.solve(Shapes([box(0, 0, 1, 1)] * 600), memory_limit="2MB")


@pytest.mark.parametrize(
    ("bad", "complaint"), [(None, "missing"), ("POINT (0 0)", "a str"), (Point(0, float("inf")), "infinite")]
)
def test_a_bad_geometry_is_named(bad, complaint):
    with pytest.raises(InputError, match=f"row 2: .*{complaint}"):
        Shapes([Point(0, 0), bad])


def test_an_invalid_shape_is_repaired_with_a_warning():
    shapes = Shapes([Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])])
    assert shapes.geometries[0].is_valid
    assert "row 1: Self-intersection" in shapes.warnings[0]


def test_the_fingerprint_follows_the_geometry():
    first, same, other = (Shapes([box(0, 0, 1, top)]).fingerprint() for top in (1, 1, 2))
    assert first == same != other
