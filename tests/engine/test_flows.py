from contextlib import contextmanager
from fractions import Fraction
from itertools import count, product
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest import Graph, flows
from densest._flow import cutting, pseudoflow, waves
from densest._flow.network import read_shares, residual_network
from densest.jit import frozen
from densest.kernels import NO_WEIGHTS, Edges

SCALE = 12


def problem(seed, n, m, weights, balanced):
    """Edges, maybe parallel, with any split and any excess."""
    rng = np.random.default_rng(seed)
    tails = rng.integers(0, n, m)
    heads = (tails + rng.integers(1, min(n, 6), m)) % n
    weight = NO_WEIGHTS if weights == "none" else frozen(rng.integers(0, 4, m))
    share = rng.integers(0, SCALE * (weight if len(weight) else 1) + 1, m)
    reach = rng.choice([1, 5, 40])
    excess = rng.integers(-reach, reach + 1, n)
    if balanced:
        excess[0] -= excess.sum()
    if weights == "wide":
        weight, share, excess = (each.astype(object) * 10**20 for each in (weight, share, excess))
    return Edges(n, frozen(tails.astype(np.int32)), frozen(heads.astype(np.int32)), weight), share, excess


def capacities(edges, share):
    whole = edges.weights * SCALE if len(edges.weights) else SCALE
    return [
        *zip(edges.tails, edges.heads, whole - share, strict=True),
        *zip(edges.heads, edges.tails, share, strict=True),
    ]


def drained(edges, share, excess, stopped=lambda: False):
    """Drain, and see that load has only moved along edges."""
    fixed = excess - flows.loads(edges, SCALE, share)
    trapped = flows.drain(edges, SCALE, share, excess, stopped)
    assert all(spare >= 0 for _, _, spare in capacities(edges, share))
    assert (excess - flows.loads(edges, SCALE, share)).tolist() == fixed.tolist()
    return trapped


@contextmanager
def forced(mirrored):
    """Renumber, start afresh and poll, however small the graph."""
    choices = mock.patch.multiple(
        flows,
        _room_should_move=lambda excess: mirrored,
        _is_scattered=lambda edges: True,
        _NEAR=1,
        _WORTH_LEVELLING=0,
    )
    with choices, mock.patch.object(cutting, "_STEPS_PER_ITEM", 0):
        yield


KINDS = {
    "seed": st.integers(0, 10**6),
    "weights": st.sampled_from(["none", "small", "wide"]),
    "balanced": st.booleans(),
}


@pytest.mark.parametrize("mirrored", [None, False, True])
@given(n=st.integers(2, 7), m=st.integers(1, 14), **KINDS)
def test_drain_traps_the_largest_set_that_can_shed_least(either_way, mirrored, n, m, seed, weights, balanced):
    edges, share, excess = problem(seed, n, m, weights, balanced)
    arcs = capacities(edges, share)

    def kept(inside):
        return sum(excess[list(inside)]) - sum(spare for one, other, spare in arcs if inside[one] > inside[other])

    best = max(product([False, True], repeat=n), key=lambda inside: (kept(inside), sum(inside)))
    most = kept(best)
    with forced(mirrored) if mirrored is not None else mock.patch.object(pseudoflow, "_STEPS_BETWEEN_POLLS", 5):
        assert tuple(drained(edges, share, excess)) == best
    assert sum(excess[excess > 0]) == most


@pytest.mark.parametrize("mirrored", [False, True])
@given(m=st.sampled_from([150, 300, 600]), afresh=st.booleans(), **KINDS)
def test_drain_leaves_no_way_from_excess_to_room(mirrored, m, afresh, seed, weights, balanced):
    edges, share, excess = problem(seed, 160, m, weights, balanced)
    with forced(mirrored), mock.patch.object(cutting, "_STEPS_PER_ITEM", 0 if afresh else 1000):
        trapped = drained(edges, share, excess)
    backwards = nx.DiGraph([(other, one) for one, other, spare in capacities(edges, share) if spare])
    backwards.add_node("room")
    backwards.add_edges_from(("room", vertex) for vertex in np.flatnonzero(excess < 0))
    assert set(np.flatnonzero(~trapped)) == nx.descendants(backwards, "room")
    assert (excess[~trapped] <= 0).all()


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("polls", [0, 1, 8])
def test_a_stopped_drain_leaves_a_valid_split(mirrored, polls):
    asked = count()
    with forced(mirrored):
        assert drained(*problem(1, 300, 900, "small", True), lambda: next(asked) >= polls) is None


@given(n=st.integers(2, 60), **KINDS)
def test_a_spanning_forest_moves_load_only_along_edges(either_way, n, seed, weights, balanced):
    edges, share, excess = problem(seed, n, 2 * n, weights, balanced)
    fixed, before = excess - flows.loads(edges, SCALE, share), sum(abs(excess))
    assert flows.settle_along_forest(edges, SCALE, share, excess) is None
    assert all(spare >= 0 for _, _, spare in capacities(edges, share))
    assert (excess - flows.loads(edges, SCALE, share)).tolist() == fixed.tolist()
    assert sum(abs(excess)) <= before


@given(st.integers(0, 999), st.sampled_from(["none", "small", "wide"]), st.booleans())
def test_densest_beside_agrees_with_exhaustive_search(seed, weights, count_chosen):
    edges = problem(seed, 7, 12, weights, False)[0]
    role = np.append(np.random.default_rng(seed).integers(0, 4, 6), 2)
    chosen, free = role == 0, role > 1
    weight = edges.weights if len(edges.weights) else np.ones(12, np.int64)

    def inside(mask):
        return int(weight[mask[edges.tails] & mask[edges.heads]].sum())

    def density(mask):
        return Fraction(inside(mask | chosen) - (0 if count_chosen else inside(chosen)), int(mask.sum()))

    sets = (np.array(bits) & free | chosen & count_chosen for bits in product([False, True], repeat=7))
    best = max(filter(np.any, sets), key=lambda mask: (density(mask), mask.sum()))
    found, value = flows.densest_beside(edges, chosen, free, lambda: False, count_chosen=count_chosen)
    assert (found.tolist(), value) == (best.tolist(), density(best))


def test_nothing_to_choose_from():
    nobody = np.zeros(2, np.bool_)
    mask, density = flows.densest_beside(Graph.from_edges([(0, 1)]).edges, nobody, nobody, lambda: False)
    assert (mask.any(), density) == (False, 0)


@given(n=st.integers(2, 60), hub=st.sampled_from([3, 64]), **KINDS)
def test_waves_move_load_only_along_edges(n, hub, seed, weights, balanced):
    edges, share, excess = problem(seed, n, 2 * n, weights, balanced)
    fixed, before = excess - flows.loads(edges, SCALE, share), sum(abs(excess))
    network = residual_network(edges, SCALE, share, False)
    with mock.patch.object(waves, "_HUB", hub):
        waves.gather(network, excess, lambda: False)
    read_shares(network, share)
    assert all(spare >= 0 for _, _, spare in capacities(edges, share))
    assert (excess - flows.loads(edges, SCALE, share)).tolist() == fixed.tolist()
    assert sum(abs(excess)) <= before


@pytest.mark.parametrize("has_hub", [False, True])
def test_regions_and_waves_end_in_a_proof(has_hub):
    n, random = 90_000, np.random.default_rng(0)
    rim = np.arange(n)
    pairs = np.r_[np.c_[rim[:-1], rim[1:]], np.c_[rim[:-3:2], rim[3::2]], np.c_[rim, np.full(n, n)][: n * has_hub]]
    result = densest.solve(random.permutation(n + 1)[pairs])
    assert (result.status, result.bound_kind) == ("optimal", "certificate")
    assert result.density_exact >= Fraction(len(pairs), n + has_hub)
