from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest.plugin import Answer, Certificate, load_certificate
from fakes import PAIRS, Fake, only
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, exhaustive_densest, graphs

pytestmark = pytest.mark.usefixtures("either_way")

# Edge 1 = (0, 2) goes to its head, so the triangle's loads are 1, 1, 1; edge 3 = (2, 3) goes to the lower layer.
SOUND = {"layers": [2, 2, 2, 1, 0, 0], "denominators": [2, 1, 1], "edges": [1, 4], "amounts": [1, 1]}


def bound(certificate, data=PAIRS, **options):
    with only(Fake("prover", Answer(certificate=certificate), weights=True)):
        return densest.solve(data, **options).upper_bound_exact


def changed(**arrays):
    return Certificate("loads", {name: np.array(values) for name, values in (SOUND | arrays).items()})


def test_the_bound_is_the_largest_load():
    assert bound(changed()) == 1
    path = changed(layers=[0, 0, 0], denominators=[3], edges=[0, 1], amounts=[1, 2])
    assert bound(path, [(0, 1), (1, 2)]) == Fraction(2, 3)
    assert bound(changed(amounts=[0, 1])) == 2
    assert bound(changed(denominators=[2, 1, 3])) == Fraction(5, 3)


@pytest.mark.parametrize("denominator", [2**62, 2**63 - 1, 10**40])
def test_large_denominators_do_not_overflow(denominator):
    assert bound(changed(denominators=[2, 1, denominator])) == 2 - Fraction(1, denominator)


@pytest.mark.parametrize(
    ("arrays", "why"),
    [
        ({"extra": [1]}, "arrays must be"),
        ({"layers": [2, 2, 2, 1, 0]}, "wrong lengths"),
        ({"amounts": [1]}, "wrong lengths"),
        ({"layers": [2, 2, 2, 3, 0, 0]}, "no denominator"),
        ({"layers": [2, 2, 2, -1, 0, 0]}, "no denominator"),
        ({"layers": [2, 2, 2, 2**32, 0, 0]}, "no denominator"),
        ({"denominators": [2, 0, 1]}, "not positive"),
        ({"denominators": [2, 1, -1]}, "not positive"),
        ({"edges": [1, 1]}, "ascend"),
        ({"edges": [4, 1]}, "ascend"),
        ({"edges": [-1, 1]}, "ascend"),
        ({"edges": [1, 5]}, "ascend"),
        ({"edges": [1, 3]}, "joins two layers"),
        ({"amounts": [-1, 1]}, "negative"),
        ({"amounts": [2, 1]}, "more than it has"),
        ({"amounts": [10**30, 1]}, "too large"),
        ({"amounts": [0.5, 1]}, "integers"),
        ({"amounts": [Fraction(1, 2), 1]}, "integers"),
        ({"amounts": [[1], [1]]}, "flat"),
    ],
)
def test_a_corrupted_certificate_is_rejected(arrays, why):
    with pytest.raises(densest.VerificationError, match=why):
        bound(changed(**arrays))


@given(st.one_of(*(graphs(6, weights) for weights in (None, SMALL_WEIGHTS, WIDE_WEIGHTS))), st.randoms())
def test_any_split_gives_its_largest_load_which_bounds_the_optimum(source, random):
    weighted = nx.is_weighted(source)
    graph = densest.read(source, weight=weighted)
    layers, denominators = [random.randrange(2) for _ in source], [random.randint(1, 9) for _ in range(2)]
    load, moved, amounts = [Fraction(0)] * graph.n, [], []
    for edge, (tail, head) in enumerate(zip(graph.tails, graph.heads, strict=True)):
        weight, scale = int(graph.weights[edge]) if weighted else 1, denominators[layers[tail]]
        share = weight if layers[head] < layers[tail] else 0
        if layers[head] == layers[tail]:
            moved.append(edge)
            amounts.append(random.randint(0, weight * scale))
            share = Fraction(amounts[-1], scale)
        load[head] += share
        load[tail] += weight - share
    arrays = np.array(layers), np.array(denominators), np.array(moved, int), np.array(amounts, object)
    proven = bound(load_certificate(*arrays), source, weight=weighted)
    assert proven == max(load) * graph.unit >= exhaustive_densest(source)[0]
