"""Each certificate or answer breaks one rule."""

from fractions import Fraction

import networkx as nx
import pytest

from claims import evaluated, proven
from densest import VerificationError
from densest.plugin import Answer
from fakes import answer

pytestmark = pytest.mark.usefixtures("claimant")

TRIANGLE = [(0, 1), (0, 2), (1, 2)]
SHARES = {"layers": [0, 0, 0], "denominator": [2], "amounts": [1] * 6}
FOR_K_VERTICES = {
    "squares": {"factor": [0, 0, 0], "shifts": [0, 0, 0], "scale": [1, 1]},
    "rotation": {"edges": [0, 1, 0, 2, 1, 2]},
    "trusses": {"edges": [0, 1, 2], "vertices": [0, 1, 2]},
}


def test_the_sound_certificates_prove_the_optimum():
    assert proven(TRIANGLE, "shares", SHARES) == 1
    for kind, arrays in FOR_K_VERTICES.items():
        assert proven(TRIANGLE, kind, arrays, "k-subgraph", k=2) == Fraction(1, 2)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"extra": []}, "needs layers, a denominator and amounts"),
        ({"layers": [0, 0, 0, 0]}, "wrong length"),
        ({"denominator": [2, 2]}, "wrong length"),
        ({"denominator": [0]}, "wrong length or a negative entry"),
        ({"amounts": [-1, 3, 1, 1, 1, 1]}, "negative entry"),
        ({"amounts": [1] * 5}, "an amount for each member"),
        ({"amounts": [0, 1, 1, 1, 1, 1]}, "not wholly given out"),
    ],
)
def test_corrupted_shares_are_rejected(changes, why):
    with pytest.raises(VerificationError, match=why):
        proven(TRIANGLE, "shares", SHARES | changes)


def test_shares_need_a_vertex():
    with pytest.raises(VerificationError, match="wrong length"):
        proven(nx.Graph(), "shares", SHARES | {"layers": [], "amounts": []})


@pytest.mark.parametrize(
    ("kind", "changes", "why"),
    [
        ("squares", {"extra": []}, "arrays must be"),
        ("squares", {"shifts": [0]}, "wrong lengths"),
        ("squares", {"scale": [1, 1, 1]}, "wrong lengths"),
        ("squares", {"factor": [0] * 4}, "factor has the wrong length"),
        ("squares", {"factor": [0] * 3 * 1025}, "factor has the wrong length"),
        ("squares", {"factor": [2**20 + 1, 0, 0]}, "entry is too large"),
        ("squares", {"factor": [-(2**20) - 1, 0, 0]}, "entry is too large"),
        ("squares", {"shifts": [2**45 + 1, 0, 0]}, "entry is too large"),
        ("squares", {"shifts": [-(2**45) - 1, 0, 0]}, "entry is too large"),
        ("squares", {"scale": [0, 1]}, "not positive"),
        ("squares", {"scale": [1, 0]}, "not positive"),
        ("squares", {"scale": [2**45 + 1, 1]}, "scale is too large"),
        ("rotation", {"extra": []}, "arrays must be"),
        ("rotation", {"edges": [0, 1, 0, 2, 1]}, "each edge twice"),
        ("rotation", {"edges": [0, 1, 0, 2, 1, 1]}, "each edge twice"),
        ("rotation", {"edges": [0, 1, 0, 2, 1, -1]}, "each edge twice"),
        ("rotation", {"edges": [0, 1, 0, 2, 1, 2, 3, 3]}, "each edge twice"),
        ("rotation", {"edges": [0, 1, 0, 2, 1, 10**30]}, "each edge twice"),
        ("rotation", {"edges": [0, 2, 0, 1, 1, 2]}, "at its two ends"),  # Two tails are swapped,
        ("rotation", {"edges": [0, 1, 1, 2, 0, 2]}, "at its two ends"),  # and here two heads.
        ("trusses", {"extra": []}, "arrays must be"),
        ("trusses", {"edges": [0, 1, 1]}, "each edge once"),
        ("trusses", {"vertices": [0, 1, 3]}, "that the graph lacks"),
        ("trusses", {"vertices": [0, 1, -1]}, "that the graph lacks"),
        ("trusses", {"vertices": [0, 1, 1]}, "vertices of each level"),
        ("trusses", {"vertices": [0, 1, 2, 0]}, "too many vertices"),
    ],
)
def test_a_corrupted_certificate_for_k_vertices_is_rejected(kind, changes, why):
    with pytest.raises(VerificationError, match=why):
        proven(TRIANGLE, kind, FOR_K_VERTICES[kind] | changes, "k-subgraph", k=2)


def test_squares_are_only_for_graphs_whose_sums_fit_64_bits():
    with pytest.raises(VerificationError, match="more than 1,024 vertices"):
        proven(nx.path_graph(1025), "squares", {"factor": [], "shifts": [0] * 1025, "scale": [1, 1]}, "k-subgraph", k=2)


def test_a_drawing_with_crossings_is_rejected():
    edges = list(nx.complete_graph(5).edges)
    around = [number for vertex in range(5) for number, ends in enumerate(edges) if vertex in ends]
    with pytest.raises(VerificationError, match="Euler's formula"):
        proven(edges, "rotation", {"edges": around}, "k-subgraph", k=5)


@pytest.mark.parametrize("empty", [Answer(), answer([])])
def test_cliques_are_counted_in_at_least_one_vertex(empty):
    with pytest.raises(VerificationError, match="no vertices"):
        evaluated(TRIANGLE, empty, "clique", k=3)


@pytest.mark.parametrize(
    ("lower", "why"), [(0, "an amount for each member"), (68, "more cliques than any that can be listed")]
)
def test_cliques_that_are_too_many_are_neither_listed_nor_counted_in_floats(lower, why):
    arrays = {"layers": [0] * lower + [1] * (70 - lower), "denominator": [1], "amounts": []}
    with pytest.raises(VerificationError, match=why):
        proven(nx.complete_graph(70), "shares", arrays, "clique", k=30)
